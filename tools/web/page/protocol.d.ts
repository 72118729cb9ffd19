// What the page and src/requests.cpp say to each other.

/** The text stands for a file of this name. The options are the program's, and `embedded`. */
interface Source {
  text: string;
  name: string;
  options: Record<string, string>;
  choice: Choice;
}

/** A scheme of the text: by its name, or else by its number if the text still has `count` schemes. */
interface Choice {
  name?: string;
  number?: number;
  count?: number;
}

/** The text with the suspects of this rank changed, or the reason why there is none. */
interface Fix {
  rank: number;
  text?: string;
  refusal?: string;
}

type Question =
  | { action: "decode"; bytes: number[] }
  | (Source & { action: "check" | "polish" | "convert" })
  /** These go on from the last "check", whose HTML has no figures. */
  | { action: "fixes" | "figures" };

interface Reply {
  error?: string;
  /** The schemes in the text. */
  choices?: { name: string; description: string }[];
  unread?: { name: string; reason: string }[];
  /** The number of the scheme that was taken, if there are several. */
  pick?: number;
  /** The program's JSON report. */
  report?: string;
  html?: string;
  text?: string;
  messages?: string[];
  fixes?: Fix[];
}

interface Suspect {
  part: string | null;
  entry: string;
  written: string;
  suggestion_written: string;
  rank: number;
}

/** What assemble.js puts into the page. */
interface PageData {
  worker: string;
  /** Base64 of gzip. */
  wasm: string;
  example: string;
}

interface Program {
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(address: number): void;
  _imexlab_answer(request: number): number;
}

/** Emscripten's, which stands before worker.js. */
declare function createProgram(settings: {
  instantiateWasm(
    imports: WebAssembly.Imports,
    receive: (instance: WebAssembly.Instance) => void,
  ): object;
}): Promise<Program>;
