// The pane beside the text: its tabs, and the worker that solves, which can be stopped.

import { complain, find, saveAs } from "./browser";
import { stem } from "./design";
import { Engine } from "./engine";
import { card } from "./gallery";
import type { Download, Extent, OpenDesign, Standing } from "./protocol";
import { clearResults, showNoResults, showResults } from "./results";

const TABS = ["results", "sheet", "reference"] as const;
type Tab = (typeof TABS)[number];

export interface OutcomeHost {
  design(): OpenDesign;
  select(range: Extent): void;
  replace(range: Extent, text: string): void;
  showReference(): void;
}

export class Outcome {
  readonly engine = new Engine();
  #host: OutcomeHost;
  #tab: Tab = "results";
  #standing: Standing | undefined;
  #questions = 0;
  #printsWhenReady = false;
  #frame = find<HTMLIFrameElement>("#sheet iframe");
  #progress = find<HTMLProgressElement>("#busy progress");

  constructor(host: OutcomeHost) {
    this.#host = host;
    this.engine.onProgress = (share) => {
      this.#progress.value = share;
    };
    for (const [index, tab] of TABS.entries()) {
      find(`#${tab}-tab`).onclick = () => this.turnTo(tab);
      find(`#${tab}-tab`).onkeydown = ({ key }) => {
        const next = TABS.at((index + ({ ArrowLeft: -1, ArrowRight: 1 }[key] ?? 0)) % TABS.length) ?? tab;
        if (next !== tab) this.turnTo(next);
        find(`#${next}-tab`).focus();
      };
    }
    find("#stop").onclick = () => {
      this.engine.stop();
      this.#fail("Stopped before it finished.");
      find("#again").focus();
    };
    find("#again").onclick = () => this.refresh();
    find("#print").onclick = () => this.#print();
    find("#download").onclick = () => this.#offerDownloads();
    this.#markTab("results");
  }

  /** Starts on another design. */
  reset(): void {
    this.engine.stop();
    this.#standing = undefined;
    this.#printsWhenReady = false;
    this.#frame.srcdoc = "";
    clearResults();
    if (this.#tab === "reference") this.#markTab("results");
  }

  turnTo(tab: Tab): void {
    this.#markTab(tab);
    if (tab === "reference") this.#host.showReference();
    else this.refresh();
  }

  refresh(): void {
    const design = this.#host.design();
    find("#again").hidden = true;
    const shown = this.#tab === "sheet" ? this.#showSheet(design) : this.#showResults(design);
    this.#whileBusy(shown).catch((error: Error) => this.#fail(`No results: ${error.message}.`));
  }

  async #showResults(design: OpenDesign): Promise<void> {
    const answer = await this.engine.ask("results", { design });
    if (!answer) return;
    this.#standing = answer.standing;
    const isCurrent = (): boolean => this.#host.design().text === design.text;
    showResults(answer.standing, answer.results, {
      goTo: (range) => isCurrent() && this.#host.select(range),
      mend: ({ range, text }) => {
        if (isCurrent()) this.#host.replace(range, text);
        // The button is about to go, and would take the keyboard's place with it.
        find("#numbers").focus({ preventScroll: true });
      },
    });
  }

  async #showSheet(design: OpenDesign): Promise<void> {
    const answer = await this.engine.ask("sheet", { design });
    if (!answer) return;
    this.#standing = answer.standing;
    const top = this.#frame.contentWindow?.scrollY ?? 0;
    this.#frame.onload = () => {
      this.#frame.contentWindow?.scrollTo(0, top);
      if (this.#printsWhenReady && this.#questions === 0) this.#print();
    };
    this.#frame.srcdoc = answer.sheet;
  }

  /** From another tab, the sheet has to be worked out first. */
  #print(): void {
    const isShown = this.#tab === "sheet";
    if (!isShown) this.turnTo("sheet");
    this.#printsWhenReady = !isShown;
    if (isShown) this.#frame.contentWindow?.print();
  }

  #fail(why: string): void {
    // A sheet for an earlier text must not be printed as this one's.
    this.#frame.srcdoc = "";
    this.#markTab("results");
    showNoResults(why, "doubtful");
    find("#again").hidden = false;
  }

  async #whileBusy<T>(work: Promise<T>): Promise<T> {
    const mark = (change: number): void => {
      this.#questions += change;
      find("#busy").hidden = this.#questions === 0;
      find("#output").ariaBusy = String(this.#questions > 0);
      find<HTMLButtonElement>("#print").disabled = this.#questions > 0;
      this.#progress.removeAttribute("value");
    };
    mark(1);
    return work.finally(() => mark(-1));
  }

  #markTab(chosen: Tab): void {
    this.#tab = chosen;
    this.#printsWhenReady = false;
    for (const tab of TABS) {
      Object.assign(find(`#${tab}-tab`), { ariaSelected: String(tab === chosen), tabIndex: tab === chosen ? 0 : -1 });
      find(`#${tab}`).hidden = tab !== chosen;
    }
    find("#print").hidden = chosen !== "sheet";
  }

  #offerDownloads(): void {
    const [dialog, design] = [find<HTMLDialogElement>("#downloads"), this.#host.design()];
    const offer = (title: string, name: string, file: Download): HTMLElement =>
      card(title, name, () => {
        dialog.close();
        const made = this.#whileBusy(this.engine.ask("download", { design, file }));
        made.then((text) => text !== undefined && saveAs(name, text), complain);
      });
    const own = stem(design.name);
    find("#downloads ul").replaceChildren(
      offer("Calculation sheet", `${own}.html`, "sheet"),
      offer(this.#standing?.hasSweep ? "Every row of the sweep" : "Values, for a spreadsheet", `${own}.csv`, "csv"),
      ...(this.#standing?.hasHistories ? [offer("Histories in time", `${own}-histories.csv`, "histories")] : []),
      offer("Results, for a program", `${own}.json`, "json"),
      ...(this.#standing?.cams ?? []).map((cam) => offer(`Surface of ${cam}, for CAD`, `${cam}.dxf`, { dxf: cam })),
    );
    dialog.showModal();
  }
}
