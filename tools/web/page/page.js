// The controls. All verdicts and messages about a tableau come from the program.
import { button, element } from "./dom.js";
import { Engine } from "./engine.js";
import { UndoHistory } from "./history.js";
import { disableFixes, showFixes, showReport, showSchemes, showVerdict } from "./result.js";
import { keepingMarkInView, revealResult } from "./scrolling.js";
import { changedRange, claimOf, fragmentOf, sourceOf, stateOf, withNewText } from "./state.js";
import { forPage } from "./wording.js";

/** @typedef {import("./state.js").State} State */

const editor = element("text", HTMLTextAreaElement);
const copied = element("copied", HTMLTextAreaElement);
const order = element("order", HTMLInputElement);
const tol = element("tol", HTMLInputElement);
const file = element("file", HTMLInputElement);
const catalogue = element("catalogue", HTMLSelectElement);
const pick = element("pick", HTMLSelectElement);
const format = element("format", HTMLSelectElement);
const result = element("result", HTMLElement);
const note = element("note", HTMLElement);

/** @type {PageData} */
const data = JSON.parse(element("data", HTMLScriptElement).text);
const engine = new Engine(data);

/** The program's limit. One byte more is passed on, so that the refusal is the program's. */
const mostFileBytes = 4 << 20;
const longestFragment = 100_000;
/** Keystrokes in one field with shorter pauses than this, in ms, are one step of Undo. */
const pauseInTyping = 1000;

/** @type {State} Each change makes a new object, so that a late reply can tell that it is out of date. */
let state = {};
/** @type {UndoHistory<State>} */
const steps = new UndoHistory();
/** @type {{field?: Element, time: number}} */
let lastKeystroke = { time: 0 };
/** What the editor held before its latest change, and whether all of that was selected. */
let shown = { text: "", allSelected: false };
/** @type {Reply} */
let checked = {};
/** Settles once the present state has its verdict. */
let verdictReady = Promise.resolve();
/** @type {Promise<boolean> | undefined} Whether the Polish that is running succeeds. */
let polishing;

/** @param {string[]} lines */
function tell(lines) {
  note.textContent = lines.map(forPage).join("\n");
  copied.hidden = true;
  if (lines.length > 0) note.scrollIntoView({ block: "nearest" });
}

/** @param {"verdict" | "figures" | "nothing"} awaited */
function waitFor(awaited) {
  result.setAttribute("aria-busy", String(awaited === "verdict"));
  result.dataset.awaits = awaited;
  for (const id of ["polish", "copy"]) button(id).disabled = !checked.report;
  button("undo").disabled = !steps.canUndo;
  button("redo").disabled = !steps.canRedo;
}

function updateAddress() {
  const link = fragmentOf(state);
  history.replaceState(null, "", link.length <= longestFragment ? link : "#");
}

/** @returns {Promise<Reply | undefined>} */
async function askForVerdict() {
  if (!claimOf(state.order ?? ""))
    return { error: "The claimed order must be a whole number such as 4, or 4(3) with an embedding of order 3." };
  if (!sourceOf(state).text.trim()) return {};
  if (!checked.report) showVerdict("Checking…");
  return engine.ask({ action: "check", ...sourceOf(state) });
}

/** @param {boolean} reveal whether to scroll to the result */
async function check(reveal) {
  const asked = state;
  updateAddress();
  const reply = await askForVerdict();
  if (!reply || state !== asked) return;
  checked = reply;
  state.pick = reply.pick?.toString();
  if (reply.pick && state.choice?.number === reply.pick) state.choice = choiceOf(reply.pick);
  updateAddress();
  const scheme = reply.report ? JSON.parse(reply.report).schemes[0] : undefined;
  if (scheme) showVerdict(scheme.verdict, "spoken");
  else showVerdict(reply.error ?? "The verdict will appear here.", reply.error ? "refused" : "");
  showSchemes(reply);
  showFixes([], [], applyFix);
  showReport(reply.html ?? "");
  waitFor(scheme ? "figures" : "nothing");
  if (reveal && (scheme || reply.error)) revealResult();
  if (scheme) completeReport(scheme.suspects ?? []);
}

/**
 * Adds what takes longer than the verdict.
 * @param {Suspect[]} suspects
 */
async function completeReport(suspects) {
  const asked = state;
  const [fixesReady, figuresReady] = [engine.ask({ action: "fixes" }), engine.ask({ action: "figures" })];
  const found = (await fixesReady)?.fixes ?? [];
  if (state !== asked) return;
  keepingMarkInView(() => showFixes(found, suspects, applyFix));
  const figures = await figuresReady;
  if (state !== asked) return;
  keepingMarkInView(() => figures?.html && showReport(figures.html));
  if (figures?.error) tell([`The figures could not be drawn: ${figures.error}`]);
  waitFor("nothing");
}

/** @param {number} number */
function choiceOf(number) {
  return { number, name: checked.choices?.[number - 1].name, count: checked.choices?.length };
}

/** @param {string} text */
function setEditor(text) {
  if (editor.value !== text) {
    const { to } = changedRange(editor.value, text);
    editor.value = text;
    editor.setSelectionRange(to, to);
  }
  shown = { text: editor.value, allSelected: false };
}

/**
 * Ends the work on the present state, and checks the next.
 * @param {State} next
 */
function show(next, { delay = 0, reveal = false } = {}) {
  const own = (state = { ...next });
  lastKeystroke = { time: 0 };
  engine.cancel();
  disableFixes();
  tell([]);
  waitFor("verdict");
  order.value = own.order ?? "";
  tol.value = own.tol ?? "";
  catalogue.value = own.scheme ?? "";
  if (!own.scheme) setEditor(own.text ?? "");
  verdictReady = (async () => {
    if (delay > 0) await new Promise((resolve) => setTimeout(resolve, delay));
    if (own.scheme && state === own) {
      const reply = await engine.ask({ action: "convert", ...sourceOf(own), options: { to: "json" } });
      if (state === own) setEditor(reply?.text ?? own.scheme);
    }
    if (state === own) await check(reveal);
  })();
}

/** @param {State} next */
function change(next, how = {}) {
  steps.remember(state);
  show(next, how);
}

/**
 * @param {Element} field
 * @param {State} next
 */
function typed(field, next) {
  const time = performance.now();
  if (lastKeystroke.field !== field || time - lastKeystroke.time > pauseInTyping) steps.remember(state);
  show(next, { delay: 150 });
  lastKeystroke = { field, time };
}

/** @param {"undo" | "redo"} direction */
function travel(direction) {
  const next = steps[direction](state);
  if (!next) return;
  const hadFocus = document.activeElement === button(direction);
  show(next);
  if (hadFocus && button(direction).disabled) button(direction === "undo" ? "redo" : "undo").focus();
}

/** @param {string} text */
function applyFix(text) {
  const line = text.slice(0, changedRange(state.text ?? "", text).from).split("\n").length;
  change({ ...state, text });
  tell([`Changed in line ${line} of your text.`]);
  button("undo").focus({ preventScroll: true });
}

/**
 * Asks for something beside the check. Nothing is returned if that fails, or if the text changes meanwhile.
 * @param {"polish" | "convert"} action
 */
async function work(action, options = {}) {
  const asked = state;
  tell(["Working…"]);
  await verdictReady;
  if (state !== asked) return undefined;
  const source = sourceOf(state);
  const question = { action, ...source, options: { ...source.options, ...options } };
  const reply = checked.report ? await engine.ask(question) : { error: "There is no scheme to work on." };
  if (state !== asked) return undefined;
  tell(reply?.error ? [reply.error] : []);
  return reply?.error ? undefined : reply;
}

async function polish() {
  const reply = await work("polish");
  if (!reply) return false;
  change({ text: reply.text, order: state.order, tol: state.tol, orderCameWithText: state.orderCameWithText });
  tell([...(reply.messages ?? []), "The polished scheme replaces your text; Undo brings your text back."]);
  button("undo").focus({ preventScroll: true });
  return true;
}

/**
 * @param {string} text
 * @param {string[]} messages
 */
async function copy(text, messages = []) {
  const done = await Promise.resolve()
    .then(() => navigator.clipboard.writeText(text))
    .then(() => true, () => false);
  tell([...messages, done ? "Copied:" : "The browser keeps its clipboard closed, so copy it from here:"]);
  copied.value = text;
  copied.hidden = false;
  copied.scrollIntoView({ block: "nearest" });
  if (!done) copied.select();
}

/**
 * A copy that is asked for during Polish is of the polished scheme.
 * @param {(messages: string[]) => Promise<void>} makeCopy
 */
async function afterPolish(makeCopy) {
  if (!polishing) return makeCopy([]);
  if (await polishing) return makeCopy(["Polish has finished, and this is the polished scheme."]);
  tell([note.textContent ?? "", "Nothing was copied, as the scheme was not polished."].filter(Boolean));
}

/** @param {string[]} messages */
async function copyScheme(messages) {
  if (format.value === "report") {
    const asked = state;
    await verdictReady;
    if (state === asked && checked.report) await copy(checked.report, messages);
    return;
  }
  const reply = await work("convert", { to: format.value });
  if (reply) await copy(reply.text ?? "", [...messages, ...(reply.messages ?? [])]);
}

/** @param {File | undefined} chosen */
async function open(chosen) {
  if (!chosen) return;
  const bytes = new Uint8Array(await chosen.slice(0, mostFileBytes + 1).arrayBuffer());
  show(state, { delay: 150 }); // ends any long work, which the file would have to wait for
  const reply = await engine.ask({ action: "decode", bytes: Array.from(bytes) });
  if (reply?.error) tell([`${chosen.name}: ${reply.error}`]);
  if (reply?.text === undefined) return;
  const choice = chosen.name === state.name ? state.choice : undefined;
  change({ ...withNewText(state, reply.text), name: chosen.name, choice }, { reveal: true });
}

editor.onbeforeinput = () => {
  const selected = editor.value.slice(editor.selectionStart, editor.selectionEnd);
  shown.allSelected = selected.trim() === editor.value.trim();
};
editor.oninput = (/** @type {Event} */ event) => {
  const text = editor.value;
  if (text === shown.text) return;
  const pasted = event instanceof InputEvent && event.inputType === "insertFromPaste";
  const edited = { ...state, text, scheme: undefined };
  const { from, to, kept } = changedRange(shown.text, text);
  // Deleting, however much, leaves the same file in the same language.
  if (shown.allSelected || !text.trim() || (to > from && kept < shown.text.length / 2))
    change(withNewText(state, text), { delay: 150, reveal: pasted });
  else if (pasted) change(edited, { delay: 150 });
  else typed(editor, edited);
};
order.oninput = () => typed(order, { ...state, order: order.value, orderCameWithText: false });
tol.oninput = () => typed(tol, { ...state, tol: tol.value });
pick.onchange = () => change({ ...state, choice: choiceOf(Number(pick.value)) });
catalogue.onchange = () => catalogue.value && change({ scheme: catalogue.value });
file.onchange = () => open(file.files?.[0]).finally(() => (file.value = ""));
button("open").onclick = () => file.click();
button("example").onclick = () => change({ text: data.example, order: "3", orderCameWithText: true }, { reveal: true });
button("polish").onclick = () => (polishing ??= polish().finally(() => (polishing = undefined)));
button("copy").onclick = () => afterPolish(copyScheme);
button("link").onclick = () => afterPolish((notes) => copy(location.href.split("#")[0] + fragmentOf(state), notes));
button("undo").onclick = () => travel("undo");
button("redo").onclick = () => travel("redo");

// The browser's own undo knows nothing of a text that the page has set.
document.onkeydown = (event) => {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !(key === "z" || (key === "y" && event.ctrlKey))) return;
  event.preventDefault();
  travel(key === "y" || event.shiftKey ? "redo" : "undo");
};

const carriesFile = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
document.ondragover = (event) => {
  if (!carriesFile(event)) return;
  event.preventDefault();
  document.body.classList.add("dropping");
};
document.ondragleave = () => document.body.classList.remove("dropping");
document.ondrop = (event) => {
  document.body.classList.remove("dropping");
  if (!carriesFile(event)) return;
  event.preventDefault();
  open(event.dataTransfer?.files[0]);
};

onhashchange = () => change(stateOf(location.hash), { reveal: true });
show(stateOf(location.hash), { reveal: true });
