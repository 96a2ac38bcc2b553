// The page, as a user meets it. Every test also fails on a network request or a script error.

import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { deflateSync } from "node:zlib";
import type { Browser, BrowserContextOptions } from "playwright-core";
import { ADDRESS, brk, launch, Visitor } from "./browser";

const WINCH = "band_brake b < drum 500mm; wrap 5/8 rev; mu 0.25; effort 2000N at 500mm; pin 100mm >";

const scratch = mkdtempSync(join(tmpdir(), "brk-"));
let browser: Browser;
before(async () => {
  browser = await launch();
});
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

function visit(name: string, body: (user: Visitor) => Promise<void>, options?: BrowserContextOptions): void {
  test(name, async () => {
    const user = await Visitor.arrive(browser, ADDRESS, options);
    await body(user);
    await user.leave();
  });
}

/** In N*m. The band's slack end pulls 10 kN, at a radius of 250 mm. */
const torque = (mu: number, wrap = 1.25 * Math.PI): number => 2500 * Math.expm1(mu * wrap);

function assertClose(found: number, wanted: number, share = 5e-4, what = ""): void {
  assert(Math.abs(found - wanted) <= share * Math.abs(wanted), `${what} ${found} is not ${wanted}`);
}

const linkOf = (design: unknown): string =>
  `${ADDRESS}#design=${deflateSync(JSON.stringify(design)).toString("base64url")}`;

visit("opens on a working band brake, and follows typing", async (user) => {
  assertClose(await user.value("torque"), torque(0.25) / 1000);
  await user.sees("#verdict", "holds");
  await user.sees(".token-unit", "MPa");
  await user.page.locator('.hint[data-text^="= 4.173"]').waitFor();
  await user.page.waitForFunction(() => document.querySelector<HTMLImageElement>("#pictures img")?.naturalWidth);
  await user.page.locator(".cm-line", { hasText: "mu 0.25" }).click();
  await user.page.keyboard.press("End");
  await user.page.keyboard.press("Backspace");
  assertClose(await user.value("torque"), torque(0.2) / 1000);
});

visit("marks an error, and mends it from the text or from the results", async (user) => {
  const faulty = `# 🔧 é\n${WINCH.replace("drum", "drun")}`;
  for (const fix of [".cm-diagnosticAction", "#messages .fix"]) {
    await user.write(faulty);
    await user.sees("#messages .error", "drun");
    await user.sees(".outdated #verdict", "not understood");
    await user.sees(".cm-lintRange-error", /^drun$/);
    await user.page.locator(".cm-lintRange-error").hover();
    await user.page.locator(fix).click();
    assert.equal(await user.text(), faulty.replace("drun", "drum"));
    assertClose(await user.value("torque"), torque(0.25));
  }
});

visit("completes a name, and describes it", async (user) => {
  await user.write(WINCH.replace(" >", "\n"));
  await user.page.keyboard.type("find torq");
  await user.page.locator(".cm-completionLabel", { hasText: /^torque$/ }).click();
  await user.page.keyboard.type(" >");
  assert.match(await user.text(), /find torque >$/);
  await user.page.locator(".token-keyword").last().waitFor();
  await user.page.locator(".token-head").first().hover();
  await user.sees(".description", "model band_brake");
});

visit("a slider edits the text, and moves the answers and the sketch", async (user) => {
  await user.write(WINCH);
  await user.sees("#dials .reading", "0.625 rev");
  const sketch = await user.page.locator("#pictures img").first().getAttribute("src");
  const box = await user.page.getByRole("slider", { name: "b.wrap" }).boundingBox();
  assert(box);
  await user.page.mouse.move(box.x + 0.42 * box.width, box.y + box.height / 2);
  await user.page.mouse.down();
  await user.page.mouse.move(box.x + 0.55 * box.width, box.y + box.height / 2, { steps: 12 });
  await user.page.mouse.up();
  const turns = Number(/wrap ([\d.]+) rev; mu 0.25;/.exec(await user.text())?.[1]);
  assert(turns > 0.7 && turns < 0.85, await user.text());
  assertClose(await user.value("torque"), torque(0.25, 2 * Math.PI * turns));
  const moved = await user.page.locator("#pictures img").first().getAttribute("src");
  assert.notEqual(moved, sketch);
  await user.press(/^Sketch of b/);
  assert.equal(await user.page.locator("#enlarged[open] img").getAttribute("src"), moved);
});

visit("a link carries a design and its files, and costs its reader nothing", async (user) => {
  const text = `# μ 🔧\nimport "site.brk"\n${WINCH.replace("0.25", "site_mu")}`;
  await user.write(text);
  await user.drop({ "site.brk": "let site_mu = 0.3" });
  await user.sees("#files li", "site.brk");
  const reader = await Visitor.arrive(browser);
  await reader.write("let mine = 1234");
  await reader.page.goto(await user.link());
  await reader.sees("#files li", "site.brk");
  assert.equal(await reader.text(), text);
  assertClose(await reader.value("torque"), torque(0.3));
  await reader.page.goto(linkOf({ name: "a", text: "1" }).slice(0, -9));
  await reader.sees("#notice p", "damaged");
  await reader.page.reload();
  assertClose(await reader.value("torque"), torque(0.3));
  await reader.press("Open");
  await reader.page.locator('section[aria-label="Your designs"] .card').nth(1).click();
  assert.equal(await reader.text(), "let mine = 1234");
  await reader.leave();
});

visit("work survives a reload, an example and a second tab", async (user) => {
  await user.write("let first = 1");
  await user.page.reload();
  await user.sees(".cm-line", "let first = 1");
  const other = new Visitor(await user.page.context().newPage());
  await other.page.goto(ADDRESS);
  await other.settled();
  await other.write("let second = 2");
  await user.page.waitForFunction(() => JSON.stringify(localStorage).includes("second"));
  await user.write("let third = 3");
  await user.open("Examples", "car_clutch");
  await user.page.reload();
  await user.sees(".cm-line", "Car clutch");
  for (const [index, text] of ["let third = 3", "let second = 2"].entries()) {
    await user.press("Open");
    await user.page.locator('section[aria-label="Your designs"] .card').nth(index).click();
    assert.equal(await user.text(), text);
  }
});

visit("says so when the browser cannot keep the work", async (user) => {
  await user.page.locator("#add").focus();
  const [chooser] = await Promise.all([user.page.waitForEvent("filechooser"), user.page.keyboard.press("Enter")]);
  await chooser.setFiles({
    name: "long.csv",
    mimeType: "text/csv",
    buffer: Buffer.from(`x\n${"1.5\n".repeat(1_500_000)}`),
  });
  await user.sees("#notice p", "cannot keep");
  await user.write('let total = sum(csv("long.csv", "x")) / 1e6');
  await user.sees("#tables", "2.250");
  user.page.on("dialog", (dialog) => dialog.accept());
  await user.page.reload();
  await user.sees("#messages", "long.csv");
});

visit("text from a link or a file stays text", async (user) => {
  const markup = "</script><img src=x onerror=document.title=1><b id=planted>";
  const text = `## ${markup}\n\n## ${markup}\n${WINCH}\nrequire b.mu > 1 else "${markup}"`;
  await user.page.goto(linkOf({ name: "<b id=planted>", text, files: { [markup]: markup } }));
  await user.sees("#messages", markup);
  await user.sees("#files li", markup);
  await user.page.locator(".token-head", { hasText: /^b$/ }).hover();
  await user.sees(".description", markup);
  await user.drop({ "<b id=planted>.csv": markup });
  await user.sees("#files li", "<b id=planted>.csv");
  await user.page.getByRole("tab", { name: "Sheet" }).click();
  await user.page.frameLocator("iframe").locator("h1", { hasText: markup }).waitFor();
  await user.press("Open");
  await user.sees("#gallery .card", "<b id=planted>");
  for (const frame of user.page.frames()) assert.equal(await frame.locator("#planted, img[src=x]").count(), 0);
});

visit("a long sweep leaves the editor alive, and stops", async (user) => {
  await user.write(`${WINCH}\nsweep b.mu from 0.1 to 0.4 count 1e6\nsweep b.pin from 50mm to 90mm count 1000`);
  await user.page.locator("#busy progress[value]").waitFor();
  await user.sees(".token-keyword", "count");
  await user.press("Stop");
  await user.settled();
  await user.sees("#verdict", "Stopped");
  await user.press("Run again");
  await user.page.locator("#busy progress[value]").waitFor();
  await user.write(WINCH.replace("0.25", "0.3"));
  assertClose(await user.value("torque"), torque(0.3));
});

visit("an expression too long for the browser's stack costs only itself", async (user) => {
  await user.write(`let a = 1${" + 1".repeat(1999)}\nfind a`);
  await user.sees("#numbers", /a2000|could not finish/);
  await user.write(`let a = 1${" + 1".repeat(299)}\nfind a`);
  assert.equal(await user.value("a"), 300);
  await user.page.locator('.hint[data-text^="= 300"]').first().waitFor();
});

visit("opens, reads and saves files", async (user) => {
  const text = 'let total = sum(csv("data/rig.csv", "force"))\nfind total in N\n';
  const wide = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  await user.drop({ "rig test.brk": wide });
  await user.sees("#messages", "drop that file");
  await user.drop({ "rig.csv": "force [N]\n30\n12\n" });
  await user.sees("#files li", "rig.csv");
  assert.equal(await user.value("total"), 42);
  assert.deepEqual(await user.saved(() => user.page.keyboard.press("Control+s")), { name: "rig test.brk", text });
  await user.write(`${text}let other = sum(csv("old/rig.csv", "force"))`);
  await user.sees("#messages", "no folders");
});

/** Two libraries of maths may differ in a last digit, and a search for an optimum makes more of that. */
function assertSame(found: unknown, wanted: unknown, share: number, path: string): void {
  if (typeof found === "number" && typeof wanted === "number") {
    if (Math.abs(found - wanted) > 1e-12) assertClose(found, wanted, share, path);
  } else if (found && wanted && typeof found === "object" && typeof wanted === "object") {
    assert.deepEqual(Object.keys(found), Object.keys(wanted), path);
    for (const [key, own] of Object.entries(wanted)) assertSame(Reflect.get(found, key), own, share, `${path}.${key}`);
  } else assert.equal(found, wanted, path);
}

async function assertAsTheCommand(user: Visitor, folder: string, name: string): Promise<void> {
  const printed = brk(folder, name).replace(/[\s`]+/g, "");
  const rows = await user.page.locator("#tables tr").allTextContents();
  assert(rows.length > 0, name);
  for (const row of rows) assert(printed.includes(row.replace(/\s+/g, "")), `${name}: ${row}`);
  const wanted = JSON.parse(brk(folder, name, "--format", "json"));
  assertSame(JSON.parse(await user.download(/^Results/)), wanted, wanted.optimum ? 1e-6 : 1e-9, name);
}

visit("every example and starter gives the command's values", async (user) => {
  for (const name of readdirSync("../examples").filter((file) => file.endsWith(".brk"))) {
    await user.open("Examples", name.replace(".brk", ""));
    await assertAsTheCommand(user, "../examples", name);
  }
  for (const name of readdirSync("../src/library/starters")) {
    await user.open("Starters", name.replace(".brk", ""));
    await assertAsTheCommand(user, "../src/library/starters", name);
  }
});

visit("downloads the sheet, a sweep and a cam as the command writes them", async (user) => {
  await user.write(`${WINCH}\nfind b.torque in N*m\nsweep b.mu [0.2, 0.3]`);
  const rows = (await user.download(/^Every row/)).trim().split("\n").slice(1);
  assert.equal(rows.length, 2);
  for (const [mu = 0, found = 0] of rows.map((row) => row.split(",").map(Number))) assertClose(found, torque(mu), 1e-9);
  await user.open("Examples", "band_brake");
  brk("../examples", "report", "band_brake.brk", "-o", join(scratch, "sheet.html"));
  assert.equal(await user.download(/^Calculation sheet/), readFileSync(join(scratch, "sheet.html"), "utf8"));
  const cam =
    "cam c < motion [rise(9mm, 90deg, harmonic), fall(9mm, 90deg, harmonic)]; base_radius 40mm; roller_radius 8mm >";
  await user.write(cam);
  writeFileSync(join(scratch, "cam.brk"), cam);
  brk(scratch, "export", "cam.brk", "c", "-o", "cam.dxf");
  assert.equal(await user.download(/^Surface of c/), readFileSync(join(scratch, "cam.dxf"), "utf8"));
});

visit("works by keyboard, the reference included", async (user) => {
  const { keyboard } = user.page;
  const tabTo = async (selector: string): Promise<void> => {
    for (let presses = 0; !(await user.page.locator(`${selector}:focus`).count()); presses++) {
      assert(presses < 150, `Tab does not reach ${selector}`);
      await keyboard.press("Tab");
    }
  };
  await user.sees("#dials .name", "mu");
  await tabTo('[aria-label="winch.mu"]');
  await keyboard.press("ArrowRight");
  assertClose(await user.value("torque"), torque(0.252) / 1000);
  await tabTo("#results-tab");
  await keyboard.press("ArrowLeft");
  await user.sees("#reference a", "cone_clutch");
  await tabTo('#reference a:text-is("cone_clutch")');
  await keyboard.press("Enter");
  await tabTo("#reference button.primary");
  await keyboard.press("Enter");
  await user.sees("#tables h2", "cone_clutch");
  await keyboard.press("Control+o");
  await user.page.locator("#gallery input:focus").waitFor();
  await keyboard.type("press_fly");
  await tabTo(".card");
  await keyboard.press("Enter");
  await user.sees(".cm-line", "punching press");
});

visit("the manual's links lead to their headings, and its designs open with their files", async (user) => {
  await user.page.getByRole("tab", { name: "Reference" }).click();
  await user.page.locator('#reference a[href="/language.md"]').click();
  await user.page.locator('#reference a[href="formulas.md#cam-motions"]').first().click();
  const heading = await user.page.getByRole("heading", { name: "Cam motions" }).boundingBox();
  assert(
    heading &&
      heading.y > 0 &&
      heading.y < 900 &&
      (await user.page.locator("#reference").evaluate(({ scrollTop }) => scrollTop)),
  );
  await user.page.locator('#reference a[href="data.md#measured-lifts"]').first().click();
  await user.page.locator('#reference pre:has-text("csv(") + button').first().click();
  await user.sees("#files li", ".csv");
  await user.sees("#tables h2, #tables summary", /./);
  assert.equal(await user.page.locator("#messages .error").count(), 0);
});

visit("Ctrl+P prints the sheet, from any tab", async (user) => {
  await user.page.locator("iframe").evaluate((frame: HTMLIFrameElement) => {
    frame.addEventListener("load", () => {
      frame.contentWindow?.addEventListener("beforeprint", () => {
        frame.dataset.printed = frame.contentDocument?.body.textContent ?? "";
      });
    });
  });
  await user.page.keyboard.press("Control+p");
  await user.page.locator('iframe[data-printed*="4.173"]').waitFor();
});

visit(
  "fits a phone",
  async (user) => {
    await user.open("Examples", "hoist_brake");
    for (const name of ["Results", "Sheet", "Reference"]) {
      await user.page.getByRole("tab", { name }).click();
      await user.page.locator(`#${name.toLowerCase()} > *`).first().waitFor();
      assert.equal(await user.page.evaluate(() => document.documentElement.scrollWidth), 360, name);
    }
  },
  { viewport: { width: 360, height: 740 }, hasTouch: true },
);

visit("a simulation is solved backwards, and its histories can be taken away", async (user) => {
  await user.write(`slowing: Acceleration
simulate run < v: signed Velocity; start v = 10m/s; rate(v) = -slowing; until v <= 0 >
run.duration = 4s`);
  assert.equal(await user.value("slowing"), 2.5);
  await user.sees("#tables", "the run ends");
  assert.match(await user.download(/^Histories in time/), /^time \[s\],run\.v \[m\/s\]\n0,10\n/);
});
