// Puts the page, its worker, the core and the examples in one file.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const OUTPUT = "../target/web/brk.html";
// The quick build is never handed out, so its size does not matter.
const MOST_BYTES = process.argv[2] === "page-quick" ? Infinity : 5_000_000;
const MANUAL = [
  "language.md",
  "formulas.md",
  "data.md",
  "simulation.md",
  "solving.md",
  "studies.md",
  "cases.md",
  "fits.md",
  "diagnostics.md",
  "model-diagnostics.md",
];

const read = (path: string): string => readFileSync(path, "utf8");
const packages = new Set<string>();

async function bundled(entry: string, constants: Record<string, unknown> = {}): Promise<string> {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    target: "es2022",
    alias: { core: "../target/web/glue/core.js" },
    define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = input.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0];
    if (folder) packages.add(folder);
  }
  return outputFiles[0]?.text ?? "";
}

/** The licences of the bundled packages ask to go wherever their code does. */
function licences(): string {
  const notice = (folder: string): string => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace("node_modules/", "")}\n\n${read(`${folder}/${file}`)}`;
  };
  return [`brk\n\n${read("../LICENSE-MIT")}`, ...[...packages].sort().map(notice)].join("\n\n").replaceAll("--", "- -");
}

const examples = readdirSync("../examples", { withFileTypes: true }).filter((entry) => entry.isFile());
const script = await bundled("src/main.ts", {
  WORKER_SOURCE: await bundled("src/worker.ts"),
  WELCOME: read("src/welcome.brk"),
  MANUAL: Object.fromEntries(MANUAL.map((name) => [name, read(`../docs/${name}`)])),
  EXAMPLES: Object.fromEntries(examples.map(({ name }) => [name, read(`../examples/${name}`)])),
});
// Inside a script element, this would change how the browser looks for its end.
const safeScript = script.replaceAll("<!--", "\\x3c!--");
const pieces: Record<string, string> = {
  style: await bundled("src/style.css"),
  core: gzipSync(readFileSync("../target/web/glue/core_bg.wasm"), { level: 9 }).toString("base64"),
  script: safeScript,
  hash: createHash("sha256").update(safeScript).digest("base64"),
  licences: licences(),
};
const page = read("src/index.html").replace(/\{\{(\w+)\}\}/g, (_, name: string) => pieces[name] ?? "");
const bytes = Buffer.byteLength(page);
if (bytes > MOST_BYTES) throw new Error(`the page has ${bytes} bytes, which is over ${MOST_BYTES}`);
writeFileSync(OUTPUT, page);
console.log(`wrote ${OUTPUT.slice(3)}, ${(bytes / 1e6).toFixed(2)} MB`);
