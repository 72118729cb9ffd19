// Drives the built page, opened from disk, in Chromium.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { after, afterEach, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const root = new URL("../../../", import.meta.url);
const address = new URL("build-web/imexlab.html", root);
const mistyped = readFileSync(new URL("docs/examples/mistyped.tex", root), "utf8");
const program = (...words) =>
  execFileSync(fileURLToPath(new URL("build/bin/imexlab", root)), words, {
    encoding: "utf8",
    maxBuffer: 1e8,
    stdio: "pipe",
  });

let browser;
let context;
const troubles = [];

before(async () => {
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-gpu", "--disable-quic"],
  });
});
after(() => browser.close());
afterEach(async () => {
  await context?.close();
  assert.deepEqual(troubles.splice(0), []);
});

/** Any request, script error, dialog or breach of the page's policy fails the test. */
async function visit(fragment = "", settings = {}) {
  context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...settings });
  context.setDefaultTimeout(180_000);
  const page = await context.newPage();
  context.on("request", (request) => {
    if (!request.url().startsWith(address.href) && !request.url().startsWith("blob:")) troubles.push(request.url());
  });
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => troubles.push(dialog.message()));
  page.on("console", (message) => message.type() === "error" && troubles.push(message.text()));
  await page.goto(address.href + fragment);
  return page;
}

async function verdict(page) {
  await page.waitForSelector('#result[aria-busy="false"]', { state: "attached" });
  return page.textContent("#verdict");
}

/** Presses a button, and waits for the note that ends its work. */
async function press(page, selector) {
  await page.$eval(selector, (button) => {
    document.getElementById("note").textContent = "";
    button.click();
  });
  await page.waitForFunction(() => !["", "Working…"].includes(document.getElementById("note").textContent));
  return page.textContent("#note");
}

async function copyAs(page, format) {
  await page.selectOption("#format", format, { force: true });
  await press(page, "#copy");
  return page.inputValue("#copied");
}

/** The two round differently in the 160th digit and in the C library, and so may differ in noise. */
function assertAgrees(ours, theirs, place) {
  if (typeof ours === "number" && typeof theirs === "number") {
    assert.ok(Math.abs(ours - theirs) <= 1e-12 * Math.abs(theirs) + 1e-120, `${place}: ${ours}, not ${theirs}`);
  } else if (ours && theirs && typeof ours === "object") {
    assert.deepEqual(Object.keys(ours), Object.keys(theirs), place);
    for (const key of Object.keys(ours)) assertAgrees(ours[key], theirs[key], `${place}.${key}`);
  } else {
    assert.equal(ours, theirs, place);
  }
}

test("the file is under 4 MB", () => assert.ok(statSync(address).size < 4e6));

test("its JSON is the program's for the whole catalogue", async () => {
  const listed = (...options) => JSON.parse(program("list", ...options, "--format", "json")).schemes;
  const ids = [...listed(), ...listed("--of-class", "all")].map((scheme) => scheme.id);
  const { schemes, ...head } = JSON.parse(program("check", ...ids, "--format", "json"));
  const page = await visit();
  assert.equal(await page.locator("#catalogue optgroup option").count(), ids.length);
  for (const scheme of schemes) {
    await page.selectOption("#catalogue", scheme.id, { force: true });
    assert.equal(await verdict(page), scheme.verdict);
    assertAgrees(JSON.parse(await copyAs(page, "report")), { ...head, schemes: [scheme] }, scheme.id);
  }
});

test("a typo is marked, and mended in the user's own LaTeX by keyboard", async () => {
  const page = await visit();
  await page.fill("#text", mistyped);
  await page.fill("#order", "3");
  assert.match(await verdict(page), /^Do not use/);
  assert.deepEqual(await page.locator("#report td .bad").allTextContents(), ["»1/8«"]);
  assert.ok((await page.locator("#report figure svg").boundingBox()).height > 100);
  for (let k = 0; k < 20 && !(await page.locator("#fixes :focus").count()); ++k) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await page.waitForSelector("#report .good");
  assert.equal(await page.inputValue("#text"), mistyped.replace("\\frac18", "\\frac16"));
  await page.keyboard.press("Enter"); // the focus has moved to Undo
  assert.match(await verdict(page), /^Do not use/);
  assert.equal(await page.inputValue("#text"), mistyped);
});

test("a fix keeps the syntax and the rest of the text", async () => {
  const page = await visit();
  await page.fill("#order", "3");
  // Kutta's method, with the wrong and the right spelling of one entry.
  for (const [text, wrong, right] of [
    ["double A[3][3] = {{0,0,0}, {0.5,0,0}, {-1,2,0}};\ndouble b[3] = {1.0/6.0, 2.0/3.0, #};", "1.0/5.0", "1.0/6.0"],
    ["A = [0 0 0; 1/2 0 0; # 2 0]; % 1 of 3\nb = [1/6 2/3 1/6];", "1", "-1"],
    ['{"A": [[0,0,0], [0.5,0,0], [-1,2,0]], "b": ["1/6", #, "1/6"]}', "0.75", '"2/3"'],
    ["0 |\n1/2 | 1/2\n1 | -1 2\n--\n | 1/6 # 1/6", "-2/3", "2/3"],
    ["\\begin{array}{c|ccc} 0\\\\ 1/2&1/2\\\\1&-1&2\\\\\\hline&1/6&#&1/6\\end{array}", "\\frac{2}{31}", "\\frac{2}{3}"],
  ]) {
    await page.fill("#text", text.replace("#", wrong));
    assert.match(await verdict(page), /^Do not use/);
    await press(page, "#fixes button");
    assert.equal(await page.inputValue("#text"), text.replace("#", right));
    assert.match(await verdict(page), /^Sound: order 3/);
  }
const ruth = '{"class": "splitting", "a": ["#", "3/4", "-1/24"], "b": ["2/3", "-2/3", 1]}';
  await page.fill("#text", ruth.replace("#", "7/42"));
  assert.match(await verdict(page), /^Do not use/);
  await press(page, "#fixes button");
  assert.equal(await page.inputValue("#text"), ruth.replace("#", "7/24"));
  // The wrong entry has no digit to change.
  await page.fill("#text", '{"constants": {"z": 0}, "A": [[0,0,0], [0.5,0,0], ["z",2,0]], "b": ["1/6", "2/3", "1/6"]}');
  await verdict(page);
  assert.match(await press(page, "#fixes button"), /written anew/);
  assert.match(await verdict(page), /^Sound: order 3/);
});

test("it polishes and converts as the program does", async () => {
  const page = await visit("#scheme=imex-ii-gsa3");
  await verdict(page);
  for (const format of ["latex", "petsc", "julia"]) {
    assert.equal(await copyAs(page, format), program("convert", "imex-ii-gsa3", "--to", format));
  }
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), await page.inputValue("#copied"));
  assert.match(await press(page, "#polish"), /the entries moved/);
  assert.equal(await page.inputValue("#text"), program("polish", "imex-ii-gsa3"));
});

test("a link carries the text, and hostile text stays text", async () => {
  const name = `</textarea></script><img src=x onerror=alert(1)>&amp; "%#`;
  const text = JSON.stringify({ name, source: name, A: [[0]], b: [1] });
  const page = await visit();
  await page.fill("#text", text);
  await verdict(page);
  await press(page, "#link");
  const other = await context.newPage();
  await other.goto(await page.inputValue("#copied"));
  await other.waitForSelector("#report h1");
  assert.equal(await other.inputValue("#text"), text);
  assert.equal(await other.textContent("#report h1"), name);
  await page.fill("#text", JSON.stringify({ A: [["<img src=x>"]], b: [1] }));
  assert.match(await verdict(page), /a\[1,1\].*<img src=x>/);
  assert.equal((await page.locator("img").count()) + (await other.locator("img").count()), 0);
});

test("a dropped file in UTF-16 with two schemes gets a menu", async () => {
  const page = await visit();
  const text = `\ufeff[${program("convert", "heun", "--to", "json")}, ${program("convert", "rk4", "--to", "json")}]`;
  const dataTransfer = await page.evaluateHandle((bytes) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], "two.json"));
    return transfer;
  }, [...Buffer.from(text, "utf16le")]);
  await page.dispatchEvent("#text", "drop", { dataTransfer });
  await page.waitForSelector("#report h1");
  assert.match(await verdict(page), /order 2/);
  await page.selectOption("#pick", "2");
  assert.match(await verdict(page), /order 4/);
});

test("long work neither freezes the page nor holds up the next question", async () => {
  const entry = (i, j) => (j <= i ? `${i + j + 1}/${1009 + 7 * i + j}` : "0");
  const A = Array.from({ length: 200 }, (_, i) => Array.from({ length: 200 }, (_, j) => entry(i, j)));
  const page = await visit("#scheme=euler");
  await verdict(page);
  const [first] = page.workers();
  await page.$eval("#text", (editor, text) => {
    editor.value = text;
    editor.dispatchEvent(new Event("input"));
  }, JSON.stringify({ A, b: A[199], order: 5 }));
  await page.waitForFunction(() => !location.hash.includes("euler"));
  await Promise.all([first.waitForEvent("close"), page.fill("#text", "rk4")]);
  assert.match(await verdict(page), /order 4/);
});

test("nothing is wider than a phone", async () => {
  const page = await visit("#scheme=ark548l2sa", { viewport: { width: 360, height: 700 }, hasTouch: true });
  await verdict(page);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});
