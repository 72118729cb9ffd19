// Undo and redo. No state that was once shown is ever dropped.

/** @template T */
export class UndoHistory {
  /** @type {T[]} */
  #past = [];
  /** @type {T[]} The next to redo comes last. */
  #future = [];

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /**
   * Call this before a change. What could have been redone stays within reach of Undo.
   * @param {T} present
   */
  remember(present) {
    if (this.canRedo) this.#past.push(present, ...this.#future.splice(0).reverse());
    this.#past.push(present);
  }

  /** @param {T} present */
  undo(present) {
    return UndoHistory.#step(present, this.#past, this.#future);
  }

  /** @param {T} present */
  redo(present) {
    return UndoHistory.#step(present, this.#future, this.#past);
  }

  /**
   * @template T
   * @param {T} present
   * @param {T[]} from
   * @param {T[]} to
   */
  static #step(present, from, to) {
    if (from.length > 0) to.push(present);
    return from.pop();
  }
}
