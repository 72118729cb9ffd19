// Runs the program in a worker, one question at a time.

export class Engine {
  /** @type {Promise<WebAssembly.Module>} */
  #module;
  /** @type {string} */
  #script;
  /** @type {Worker | undefined} */
  #worker;
  /** @type {((reply: Reply | undefined) => void)[]} */
  #waiting = [];

  /** @param {PageData} data */
  constructor(data) {
    this.#script = URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" }));
    this.#module = Engine.#compile(data.wasm);
  }

  /** @param {string} base64 */
  static async #compile(base64) {
    const text = atob(base64);
    const packed = new Uint8Array(text.length);
    for (let k = 0; k < text.length; ++k) packed[k] = text.charCodeAt(k);
    const bytes = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
    return WebAssembly.compile(await new Response(bytes).arrayBuffer());
  }

  /**
   * Questions are answered in the order of asking. One that is cancelled gets no reply.
   * @param {Question} question
   * @returns {Promise<Reply | undefined>}
   */
  ask(question) {
    return new Promise((resolve) => {
      this.#waiting.push(resolve);
      this.#module.then(
        (module) => this.#waiting.includes(resolve) && (this.#worker ??= this.#start(module)).postMessage(question),
        (error) =>
          this.#stop({ error: `This browser cannot run the program, which needs one of 2023 or later. ${error}` }),
      );
    });
  }

  /** Ends the work on every open question. */
  cancel() {
    if (this.#waiting.length > 0) this.#stop(undefined);
  }

  /** @param {WebAssembly.Module} module */
  #start(module) {
    const worker = new Worker(this.#script);
    worker.onmessage = (event) => worker === this.#worker && this.#waiting.shift()?.(event.data);
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker === this.#worker) this.#stop({ error: `The program stopped: ${event.message}` });
    };
    worker.postMessage(module);
    return worker;
  }

  /** @param {Reply | undefined} reply */
  #stop(reply) {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const resolve of this.#waiting.splice(0)) resolve(reply);
  }
}
