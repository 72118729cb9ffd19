// Shows the program's answers: the verdict, the schemes of the text, the fixes and the report.
import { element, withText } from "./dom.js";
import { markedCell } from "./scrolling.js";
import { forPage } from "./wording.js";

const verdict = element("verdict", HTMLElement);
const report = element("report", HTMLElement);
const fixes = element("fixes", HTMLElement);

/**
 * @param {string} text
 * @param {"" | "spoken" | "refused"} style
 */
export function showVerdict(text, style = "") {
  verdict.className = style;
  verdict.textContent = forPage(text);
}

/** @param {Reply} reply */
export function showSchemes({ choices = [], unread = [], pick }) {
  const menu = element("pick", HTMLSelectElement);
  menu.replaceChildren(...choices.map((s, k) => new Option(`${k + 1}. ${s.name || s.description}`, String(k + 1))));
  menu.value = String(pick);
  element("choice", HTMLElement).hidden = choices.length < 2;
  element("count", HTMLElement).textContent = `${choices.length} schemes were read. Show`;
  // The verdict already says why the only scheme of a text was not read.
  const listed = choices.length + unread.length > 1 ? unread : [];
  const lines = listed.map(({ name, reason }) => `Not checked${name && `: ${name}`} (${forPage(reason)}).`);
  element("unread", HTMLElement).replaceChildren(...lines.map((line) => withText("li", line)));
}

/** Brings the table with the suspect entry up to the verdict, and scrolls it sideways to the entry. */
function raiseMarkedTable() {
  const cell = markedCell();
  const table = cell?.closest(".table");
  if (!cell || !table) return;
  report.querySelector("h1 + p")?.after(table);
  const [inner, outer] = [cell.getBoundingClientRect(), table.getBoundingClientRect()];
  const margin = Math.max(outer.width - inner.width, 0) / 2;
  if (inner.right > outer.right) table.scrollLeft += inner.left - outer.left - margin;
}

/** @param {string} html in which the program's writer has escaped every text */
export function showReport(html) {
  const opened = [...report.querySelectorAll("details")].map((details) => details.open);
  report.innerHTML = html;
  report.querySelectorAll("details").forEach((details, k) => (details.open = opened[k] ?? details.open));
  for (const line of report.querySelectorAll("p, li")) {
    for (const node of line.childNodes) if (node instanceof Text) node.data = forPage(node.data);
    if (!line.textContent) line.remove();
  }
  for (const table of report.querySelectorAll(".table")) table.setAttribute("tabindex", "0");
  raiseMarkedTable();
}

/** @param {Suspect[]} suspects */
function changesOf(suspects) {
  const changes = suspects.map((s) => `${s.part ?? ""} ${s.entry}: ${s.written} → ${s.suggestion_written}`.trim());
  return changes.slice(0, 2).join("; ") + (changes.length > 2 ? `; and ${changes.length - 2} more` : "");
}

/**
 * @param {Fix[]} found
 * @param {Suspect[]} suspects
 * @param {(text: string) => void} apply
 */
export function showFixes(found, suspects, apply) {
  fixes.replaceChildren(
    ...found.map(({ rank, text, refusal }) => {
      const changes = changesOf(suspects.filter((suspect) => suspect.rank === rank));
      if (text === undefined) return withText("p", `The page cannot fix ${changes}, as ${refusal}. Edit it by hand.`);
      const fix = withText("button", `${rank === 1 ? "Fix" : "Or fix"} ${changes}`);
      fix.onclick = () => apply(text);
      return fix;
    }),
  );
}

/** A fix holds the text that it was made for, so it must not outlive that text. */
export function disableFixes() {
  for (const fix of fixes.querySelectorAll("button")) fix.disabled = true;
}
