// node assemble.js PROGRAM.js VERSION OUTPUT: puts the program and page/ into one HTML file.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

const [program, version, output] = process.argv.slice(2);
const here = (/** @type {string} */ path) => new URL(path, import.meta.url);
const read = (/** @type {string} */ path) => readFileSync(here(path), "utf8");
const escape = (/** @type {string} */ text) => text.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);

/**
 * @param {string} label
 * @param {string} folder
 */
function optionGroup(label, folder) {
  const ids = readdirSync(here(folder)).flatMap((file) => (file.endsWith(".json") ? [file.slice(0, -5)] : []));
  const options = ids.sort().map((id) => {
    const { name } = JSON.parse(read(`${folder}${id}.json`));
    return `<option value="${escape(id)}">${escape(name)}</option>`;
  });
  return `<optgroup label="${label}">${options.join("")}</optgroup>`;
}

/** @type {PageData} */
const data = {
  worker: `${readFileSync(program, "utf8")}\n${read("page/worker.js")}`,
  wasm: gzipSync(readFileSync(program.replace(/js$/, "wasm")), { level: 9 }).toString("base64"),
  example: read("../../docs/examples/mistyped.tex"),
};

// A page that is opened from disk cannot import a module.
const script = ["dom", "engine", "history", "state", "wording", "scrolling", "result", "page"]
  .map((name) => read(`page/${name}.js`).replace(/^import .*\n/gm, ""))
  .join("");

/** @type {Record<string, string>} */
const parts = {
  catalogue:
    optionGroup("IMEX pairs", "../../tableaux/catalogue/") +
    optionGroup("Single methods", "../../tableaux/catalogue/single/") +
    optionGroup("Other classes", "../../tableaux/catalogue/other/"),
  data: JSON.stringify(data).replaceAll("<", "\\u003c"),
  hash: `'sha256-${createHash("sha256").update(script).digest("base64")}'`,
  script,
  style: read("page/page.css"),
  version,
};
writeFileSync(output, read("page/page.html").replace(/\{\{(\w+)\}\}/g, (_, key) => parts[key]));
