// What the page and src/requests.cpp say to each other.

/** The text stands for a file of this name. The options are the program's. */
interface Source {
  text: string;
  name: string;
  options: Record<string, string>;
}

type Question =
  | { action: "decode"; bytes: number[] }
  | (Source & { action: "check" | "polish" | "convert" })
  | (Source & { action: "mend"; rank: number });

interface Reply {
  error?: string;
  /** The names of the schemes in the text. */
  choices?: string[];
  /** The program's JSON report. */
  report?: string;
  html?: string;
  text?: string;
  messages?: string[];
  inPlace?: boolean;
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
