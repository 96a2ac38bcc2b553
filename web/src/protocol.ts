// The questions that the core answers, in `src/page/`. Offsets count UTF-16 code units.

export type Extent = [from: number, to: number];
export type Files = Record<string, string>;
export type Tone = "plain" | "strong" | "faint" | "good" | "doubtful" | "bad";

export interface OpenDesign {
  name: string;
  text: string;
  units: string;
}

export interface Fix {
  title: string;
  range: Extent;
  text: string;
}

export interface Mark {
  severity: "error" | "warning" | "note";
  code: string;
  message: string;
  help: string | null;
  range: Extent | null;
  line: number | null;
  fix: Fix | null;
}

export interface Dial {
  path: string;
  /** Of the number, without its unit. */
  range: Extent;
  value: number;
  unit: string;
  isWhole: boolean;
}

export interface Annotations {
  marks: Mark[];
  hints: { at: number; text: string }[];
  dials: Dial[];
}

export interface Piece {
  text: string;
  tone: Tone;
}

export interface Cell extends Piece {
  isRight: boolean;
  isClose: boolean;
}

export type Part =
  | { kind: "heading"; piece: Piece }
  | { kind: "line"; pieces: Piece[] }
  | { kind: "verdict"; piece: Piece; remarks: string[] }
  | { kind: "rows"; title: string; rows: Cell[][] };

export interface Picture {
  caption: string;
  svg: string;
}

export interface Results {
  parts: Part[];
  pictures: Picture[];
}

export interface Standing {
  isSolved: boolean;
  marks: Mark[];
  hasSweep: boolean;
  hasHistories: boolean;
  cams: string[];
}

export type Download = "sheet" | "csv" | "json" | "histories" | { dxf: string };

/** Each kind of question, with what it is asked about and its answer. */
export interface Exchanges {
  files: [{ files: Files }, null];
  decode: [{ bytes: Uint8Array }, string];
  starters: [object, { name: string; text: string }[]];
  reference: [object, Files];
  colours: [{ text: string }, { range: Extent; colour: string }[]];
  format: [{ text: string }, string];
  annotations: [{ design: OpenDesign }, Annotations];
  completions: [
    { design: OpenDesign; at: number },
    { from: number; symbols: { name: string; detail: string; doc: string }[] },
  ];
  hover: [{ design: OpenDesign; at: number }, { range: Extent; head: string; prose: string } | null];
  results: [{ design: OpenDesign }, { standing: Standing; results: Results }];
  sheet: [{ design: OpenDesign }, { standing: Standing; sheet: string }];
  download: [{ design: OpenDesign; file: Download }, string];
}

export type Kind = keyof Exchanges;
export type Question = { [K in Kind]: { kind: K } & Exchanges[K][0] }[Kind];

/** After a crash, the worker must be replaced. */
export type Reply = { answer: unknown } | { refusal: string } | { crash: string } | { progress: number };
