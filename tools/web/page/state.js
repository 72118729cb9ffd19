// What the user has entered, and how it becomes a link or a question for the program.

/**
 * @typedef {object} State
 * @property {string} [text]
 * @property {string} [scheme] an id of the catalogue, which stands for the text
 * @property {string} [name] of the file, which tells its language
 * @property {string} [order]
 * @property {string} [tol]
 * @property {string} [pick] the number of the scheme on show, if the text has several
 * @property {Choice} [choice] the scheme that the user asked for
 * @property {boolean} [orderCameWithText] from an example or a link, so it goes when the text does
 */

/** Published links have these keys, so their meaning must not change. */
const linkKeys = /** @type {const} */ (["text", "scheme", "name", "order", "tol", "pick"]);

/** @param {State} state */
export function fragmentOf(state) {
  return `#${new URLSearchParams(linkKeys.flatMap((key) => (state[key] ? [[key, state[key]]] : [])))}`;
}

/** @param {string} fragment */
export function stateOf(fragment) {
  const given = new URLSearchParams(fragment.slice(1));
  /** @type {State} */
  const state = Object.fromEntries(linkKeys.flatMap((key) => (given.get(key) ? [[key, given.get(key)]] : [])));
  if (state.pick) state.choice = /^\d{1,6}$/.test(state.pick) ? { number: Number(state.pick) } : { name: state.pick };
  return { ...state, orderCameWithText: Boolean(state.text ?? state.scheme) };
}

/**
 * The state with another text altogether. A named scheme stays chosen, in case the new text has it too.
 * @param {State} state
 * @param {string} text
 * @returns {State}
 */
export function withNewText({ order, tol, choice, orderCameWithText }, text) {
  const unnamed = choice?.count ? choice : undefined; // a link's bare number goes with its text
  const kept = choice?.name ? { name: choice.name } : unnamed;
  return { text, tol, order: orderCameWithText ? undefined : order, choice: kept };
}

/**
 * The stretch of `after` that differs from `before`.
 * @param {string} before
 * @param {string} after
 */
export function changedRange(before, after) {
  const shorter = Math.min(before.length, after.length);
  let from = 0;
  while (from < shorter && before[from] === after[from]) ++from;
  let tail = 0;
  while (from + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) ++tail;
  return { from, to: after.length - tail, kept: from + tail };
}

/**
 * 4(3) claims order 4 with an embedding of order 3. Nothing is returned for what is no order.
 * @param {string} typed
 * @returns {Record<string, string> | undefined}
 */
export function claimOf(typed) {
  if (!typed.trim()) return {};
  const [, order, embedded] = /^\s*(\d+)\s*(?:\(\s*(\d+)\s*\)\s*)?$/.exec(typed) ?? [];
  if (order === undefined) return undefined;
  return embedded === undefined ? { order } : { order, embedded };
}

/**
 * @param {State} state
 * @returns {Source}
 */
export function sourceOf(state) {
  return {
    text: state.scheme ?? state.text ?? "",
    name: state.name || "pasted",
    options: { ...claimOf(state.order ?? ""), ...(state.tol?.trim() ? { tol: state.tol } : {}) },
    choice: state.choice ?? {},
  };
}
