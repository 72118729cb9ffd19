// Ordinary jobs at the page, in which nothing may be lost or linger.
import assert from "node:assert/strict";
import { test } from "node:test";
import { forPage } from "../page/wording.js";
import { copyAs, example, paste, press, program, reported, verdict, visit } from "./browser.js";

const heun = "A = [0 0; 1 0]; b = [1/2 1/2];";
const butcher = example("butcher.m");
const text = (page) => page.inputValue("#text");

async function tryTypo(page) {
  await page.click("#example");
  await verdict(page);
}

test("undo and redo lose nothing", async () => {
  const page = await visit();
  await tryTypo(page);
  const wrong = await text(page);
  await press(page, "#fixes button");
  const fixed = await text(page);
  await page.focus("#text");
  await page.keyboard.press("Control+End");
  await page.keyboard.type("%a");
  for (const [control, expected] of [["#undo", fixed], ["#undo", wrong], ["#redo", fixed], ["#redo", `${fixed}%a`]]) {
    await page.click(control);
    assert.equal(await text(page), expected);
  }
  await page.focus("#text");
  await page.keyboard.press("Control+z");
  assert.equal(await text(page), fixed);
  await paste(page, heun); // most editors would now forget "%a"
  const seen = [];
  while (await page.isEnabled("#undo")) {
    await page.click("#undo");
    seen.push(await text(page));
  }
  assert.deepEqual(seen, [fixed, `${fixed}%a`, fixed, wrong, ""]);
});

test("a fix cannot be pressed once the text has changed", async () => {
  const page = await visit();
  await tryTypo(page);
  const enabled = await page.$eval("#text", (editor) => {
    editor.value += "% more";
    editor.dispatchEvent(new Event("input"));
    return document.querySelectorAll("#fixes button:enabled").length;
  });
  assert.equal(enabled, 0);
});

test("Copy during Polish gives the polished scheme, or says that it gives none", async () => {
  const page = await visit("#scheme=imex-ii-gsa3");
  const pressBoth = () => page.evaluate(() => ["polish", "copy"].forEach((id) => document.getElementById(id).click()));
  await verdict(page);
  await page.selectOption("#format", "python");
  await pressBoth();
  await page.waitForSelector("#copied");
  const early = await page.inputValue("#copied");
  assert.match(await page.textContent("#note"), /polished/);
  assert.notEqual(early, program("convert", "imex-ii-gsa3", "--to", "python"));
  assert.equal(early, await copyAs(page, "python"));
  await paste(page, heun);
  await page.fill("#order", "4");
  await verdict(page);
  await pressBoth();
  await page.waitForSelector("#note:has-text('Nothing was copied')");
});

test("every scheme of a file is mentioned, and the choice lasts as long as it applies", async () => {
  const page = await visit();
  await paste(page, butcher);
  assert.deepEqual(await page.locator("#pick option").allTextContents(), ["1. heun", "2. kutta"]);
  assert.match(await page.innerText("#unread"), /gauss/);
  await page.selectOption("#pick", "2");
  await paste(page, "");
  await paste(page, butcher.replace("[-1 3]", "[-1 2]"));
  assert.equal(await page.inputValue("#pick"), "2");
  await paste(page, butcher.replace("  case 'heun'", "  case 'mid'\n A = [0 0; 1/2 0];\n b = [0 1];\n  case 'heun'"));
  assert.equal(await page.inputValue("#pick"), "3");
  await page.fill("#text", heun);
  assert.match(await verdict(page), /^Sound/);
  assert.doesNotMatch(await page.evaluate(() => location.hash), /pick/);
  assert.equal(await page.innerText("#unread"), "");
});

test("links of the first release still open", async () => {
  const page = await visit();
  const fragment = (given) => `#${new URLSearchParams(given)}`;
  for (const [given, expected] of [
    [{ scheme: "ars-443", order: "4" }, /^Do/],
    [{ text: heun, order: "2", tol: "1e-9" }, /^Sound/],
    [{ text: butcher, name: "butcher.m", pick: "2" }, /^Do/],
    [{ text: heun, pick: "2" }, /^Sound/],
    [{ text: butcher, pick: "kutta" }, /^Do/],
    [{ text: butcher, pick: "gauss" }, /gauss cannot be read/],
    [{ text: butcher, pick: "3" }, /asks for scheme 3/],
  ]) {
    const other = await page.context().newPage();
    await other.goto(page.url().split("#")[0] + fragment(given));
    assert.match(await verdict(other), expected);
    await other.close();
  }
});

test("an example's order goes with the example, and the user's own stays", async () => {
  const page = await visit();
  await tryTypo(page);
  await press(page, "#fixes button");
  assert.equal(await page.inputValue("#order"), "3");
  assert.match(await paste(page, heun), /^Sound/);
  assert.equal(await page.inputValue("#order"), "");
  await page.fill("#order", "3");
  assert.match(await paste(page, `${heun} % again`), /^Do/);
});

test("4(3) claims an embedding too, and what is no order is refused", async () => {
  const page = await visit("#scheme=ark436l2sa");
  for (const [order, expected] of [["4(3)", /^(Sound|Use)/], ["4 (4)", /^Do/], ["5(3)", /^Do/]]) {
    await page.fill("#order", order);
    assert.match(await verdict(page), expected, order);
  }
  for (const order of ["2.5", "2+2", "8/2", "-1", "four", "4(", "1e0"]) {
    await page.fill("#order", order);
    assert.match(await verdict(page), /whole number/, order);
  }
  await page.fill("#order", "2(1)");
  assert.match(await paste(page, heun), /no embedded weights/);
});

test("no message names a flag, a command or line 0", async () => {
  const page = await visit();
  const jargon = /--[a-z]|`[a-z]|line 0\b/i;
  for (const wrong of [
    '{"A": [[0,0], ["x",0]], "b": [1,0]}',
    "A = [0 0; g 0]; b = [1 0];",
    "\\begin{array}{c|c}\\end{array}",
    '{"parameters": ["g"], "A": [["g"]], "b": [1]}',
    "A = [0 0 0; 0.5 0 0; -1 2 0]; b = [0.167 0.667 0.167]; order = 3;",
    "imex-ii-gsa3",
    "ars-443",
  ]) {
    await paste(page, wrong);
    assert.doesNotMatch(await page.innerText("main"), jargon, wrong);
  }
  await page.fill("#tol", "small");
  assert.doesNotMatch(await verdict(page), jargon);
  assert.equal(forPage("line 0: it is too long; --digits shortens it"), "it is too long");
  assert.equal(forPage("It holds. Add --details for the rest."), "It holds. ");
});

for (const width of [390, 1280]) {
  test(`the marked entry and "Copied" are on a screen of ${width} px`, async () => {
    const page = await visit("", { viewport: { width, height: 700 } });
    const isOnScreen = (selector) =>
      page.$eval(selector, (target) => {
        const { x, y, width, height } = target.getBoundingClientRect();
        return target.contains(document.elementFromPoint(x + width / 2, y + height / 2));
      });
    const scheme = JSON.parse(program("convert", "dormand-prince", "--to", "json"));
    await paste(page, JSON.stringify(scheme).replace("-5103/18656", "-5130/18656"));
    assert.ok(await isOnScreen("#report td:has(> .bad)"));
    await copyAs(page, "latex");
    assert.ok(await isOnScreen("#note"));
  });
}

test("the verdict comes before the figures", async () => {
  const page = await visit();
  const figuresAtVerdict = await page.evaluate(() => {
    document.getElementById("example").click();
    const report = document.getElementById("report");
    const count = () => report.querySelectorAll("figure").length;
    return new Promise((resolve) => new MutationObserver(() => resolve(count())).observe(report, { childList: true }));
  });
  assert.equal(figuresAtVerdict, 0);
  await verdict(page);
  assert.ok((await page.locator("#report figure").count()) > 0);
  assert.ok((await reported(page)).suspects.length > 0);
});
