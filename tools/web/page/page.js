// The controls. All verdicts and messages about a tableau come from the program.
import { Engine } from "./engine.js";

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
  return found;
}

const button = (/** @type {string} */ id) => element(id, HTMLButtonElement);
const editor = element("text", HTMLTextAreaElement);
const copied = element("copied", HTMLTextAreaElement);
const order = element("order", HTMLInputElement);
const tol = element("tol", HTMLInputElement);
const file = element("file", HTMLInputElement);
const catalogue = element("catalogue", HTMLSelectElement);
const pick = element("pick", HTMLSelectElement);
const format = element("format", HTMLSelectElement);
const result = element("result", HTMLElement);
const verdict = element("verdict", HTMLElement);
const fixes = element("fixes", HTMLElement);
const report = element("report", HTMLElement);
const note = element("note", HTMLElement);

/** @type {PageData} */
const data = JSON.parse(element("data", HTMLScriptElement).text);
const engine = new Engine(data);

/** The program's limit. One byte more is passed on, so that the refusal is the program's. */
const mostFileBytes = 4 << 20;
const longestFragment = 100_000;

/**
 * What a link carries. `scheme` is an id of the catalogue, which stands for the text.
 * @typedef {{text?: string, scheme?: string, name?: string, order?: string, tol?: string, pick?: string}} State
 */

/** @type {State} */
let state = {};
/** @type {State[]} */
const earlier = [];
let reportJson = "";
let typing = 0;

/** @returns {Source} */
function source() {
  const given = Object.entries({ order: state.order, tol: state.tol, pick: state.pick });
  return {
    text: state.scheme ?? state.text ?? "",
    name: state.name || "pasted",
    options: Object.fromEntries(given.flatMap(([key, value]) => (value?.trim() ? [[key, value]] : []))),
  };
}

function fragment() {
  const given = Object.entries(state).filter(([, value]) => value);
  return `#${new URLSearchParams(given)}`;
}

/** @param {string[]} lines */
function tell(lines) {
  note.textContent = lines.join("\n");
  copied.hidden = true;
}

/** @param {boolean} busy */
function setBusy(busy) {
  result.setAttribute("aria-busy", String(busy));
  for (const id of ["polish", "copy"]) button(id).disabled = !reportJson;
  button("undo").disabled = earlier.length === 0;
}

const isBusy = () => result.getAttribute("aria-busy") === "true";

/** @param {string[]} names */
function showChoices(names) {
  element("choice", HTMLElement).hidden = names.length < 2;
  element("count", HTMLElement).textContent = `One of ${names.length} schemes:`;
  pick.replaceChildren(...names.map((name, k) => new Option(`${k + 1}. ${name}`, String(k + 1))));
  if (names.length > 1) pick.value = state.pick ??= "1";
}

/** @param {Suspect[]} suspects */
function showFixes(suspects) {
  const ranks = [...new Set(suspects.map((suspect) => suspect.rank))].slice(0, 3);
  fixes.replaceChildren(
    ...ranks.map((rank) => {
      const changes = suspects
        .filter((suspect) => suspect.rank === rank)
        .map((s) => `${s.part ?? ""} ${s.entry}: ${s.written} → ${s.suggestion_written}`.trim());
      const fix = document.createElement("button");
      const more = changes.length > 2 ? `; and ${changes.length - 2} more` : "";
      fix.textContent = `${rank === 1 ? "Fix" : "Or fix"} ${changes.slice(0, 2).join("; ")}${more}`;
      fix.onclick = () => rewrite({ action: "mend", rank, ...source() });
      return fix;
    }),
  );
}

/** @param {Reply} reply */
function showReport(reply) {
  reportJson = reply.report ?? "";
  const scheme = reportJson ? JSON.parse(reportJson).schemes[0] : undefined;
  verdict.className = scheme ? "spoken" : reply.error ? "refused" : "";
  verdict.textContent = scheme?.verdict ?? reply.error ?? "The verdict will appear here.";
  // The program's writer has escaped every text in it.
  report.innerHTML = reply.html ?? "";
  for (const table of report.querySelectorAll(".table")) table.setAttribute("tabindex", "0");
  showChoices(reply.choices ?? []);
  showFixes(scheme?.suspects ?? []);
  setBusy(false);
}

async function check() {
  clearTimeout(typing);
  const link = fragment();
  history.replaceState(null, "", link.length <= longestFragment ? link : "#");
  catalogue.value = state.scheme ?? "";
  if (!source().text.trim()) {
    engine.cancel();
    return showReport({});
  }
  setBusy(true);
  if (!reportJson) {
    verdict.className = "";
    verdict.textContent = "Checking…";
  }
  const reply = await engine.ask({ action: "check", ...source() });
  if (reply) showReport(reply);
}

/**
 * Shows another state, and keeps the present one for Undo.
 * @param {State} next
 */
async function go(next, remember = true) {
  if (remember && source().text) earlier.push(state);
  state = next;
  tell([]);
  setBusy(true);
  order.value = state.order ?? "";
  tol.value = state.tol ?? "";
  editor.value = state.text ?? "";
  if (state.scheme) {
    const reply = await engine.ask({ action: "convert", ...source(), options: { to: "json" } });
    if (state !== next) return;
    editor.value = reply?.text ?? state.scheme;
  }
  await check();
}

/**
 * Asks for something beside the check. Nothing is returned if that fails.
 * @param {Question} question
 */
async function work(question) {
  if (isBusy()) await check();
  const asked = state;
  tell(["Working…"]);
  const reply = await engine.ask(question);
  if (state !== asked) return undefined;
  tell(reply?.error ? [reply.error] : []);
  return reply?.error ? undefined : reply;
}

/** @param {Question} question */
async function rewrite(question) {
  const reply = await work(question);
  if (!reply) return;
  const kept = reply.inPlace ? { name: state.name, pick: state.pick } : {};
  const how = reply.inPlace ? "Changed in your text." : "The tableau was written anew; Undo brings your text back.";
  const shown = go({ text: reply.text, order: state.order, tol: state.tol, ...kept });
  tell([...(reply.messages ?? []), how]);
  button("undo").focus({ preventScroll: true });
  await shown;
}

/**
 * @param {string} text
 * @param {string[]} messages
 */
async function copy(text, messages = []) {
  let done = true;
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    done = false;
  }
  tell([done ? "Copied:" : "The browser keeps its clipboard closed, so copy it from here:"]);
  if (messages.length > 0) note.prepend(`${messages.join("\n")}\n`);
  copied.value = text;
  copied.hidden = false;
  if (!done) copied.select();
}

/** @param {File | undefined} chosen */
async function open(chosen) {
  if (!chosen) return;
  const bytes = new Uint8Array(await chosen.slice(0, mostFileBytes + 1).arrayBuffer());
  const reply = await engine.ask({ action: "decode", bytes: Array.from(bytes) });
  if (reply?.error) tell([`${chosen.name}: ${reply.error}`]);
  await (reply?.text === undefined ? check() : go({ text: reply.text, name: chosen.name }));
}

/** @param {State} change */
function edit(change) {
  state = { ...state, ...change };
  engine.cancel();
  tell([]);
  setBusy(true);
  clearTimeout(typing);
  typing = window.setTimeout(check, 150);
}

function followLink() {
  const given = new URLSearchParams(location.hash.slice(1));
  const keys = ["text", "scheme", "name", "order", "tol", "pick"];
  return go(Object.fromEntries(keys.flatMap((key) => (given.get(key) ? [[key, given.get(key)]] : []))));
}

editor.oninput = (/** @type {Event} */ event) => {
  // A pasted or emptied text is no longer the file that was opened, whose name tells its language.
  const anew = !editor.value || (event instanceof InputEvent && event.inputType === "insertFromPaste");
  edit({ text: editor.value, scheme: undefined, ...(anew ? { name: undefined, pick: undefined } : {}) });
};
order.oninput = () => edit({ order: order.value });
tol.oninput = () => edit({ tol: tol.value });
pick.onchange = () => edit({ pick: pick.value });
catalogue.onchange = () => catalogue.value && go({ scheme: catalogue.value });
file.onchange = () => open(file.files?.[0]).finally(() => (file.value = ""));
button("open").onclick = () => file.click();
button("example").onclick = () => go({ text: data.example, order: "3" });
button("polish").onclick = () => rewrite({ action: "polish", ...source() });
button("link").onclick = () => copy(location.href.split("#")[0] + fragment());
button("undo").onclick = () => {
  go(earlier.pop() ?? state, false);
  if (earlier.length === 0) editor.focus({ preventScroll: true });
};
button("copy").onclick = async () => {
  if (isBusy()) await check();
  if (format.value === "report") return copy(reportJson);
  const given = source();
  const reply = await work({ action: "convert", ...given, options: { ...given.options, to: format.value } });
  if (reply) await copy(reply.text ?? "", reply.messages);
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

onhashchange = followLink;
followLink();
