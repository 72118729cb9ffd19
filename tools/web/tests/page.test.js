// The page as a whole, against the program.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { address, copyAs, example, inFirefox, press, program, reported, verdict, visit } from "./browser.js";

const mistyped = example("mistyped.tex");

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
    assert.equal((await verdict(page)).split(/\W/)[0], scheme.verdict.split(/\W/)[0]);
    assertAgrees(JSON.parse(await copyAs(page, "report")), { ...head, schemes: [scheme] }, scheme.id);
  }
});

test("a typo is marked, and mended in the user's own LaTeX by keyboard", async () => {
  const page = await visit();
  await page.fill("#text", mistyped);
  await page.fill("#order", "3");
  assert.match(await verdict(page), /^Do/);
  assert.deepEqual(await page.locator("#report td .bad").allTextContents(), ["»1/8«"]);
  assert.ok((await page.locator("#report figure svg").first().boundingBox()).height > 100);
  for (let k = 0; k < 20 && !(await page.locator("#fixes :focus").count()); ++k) await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.match(await verdict(page), /^Sound/);
  assert.equal(await page.inputValue("#text"), mistyped.replace("\\frac18", "\\frac16"));
  await page.keyboard.press("Enter"); // the focus has moved to Undo
  assert.match(await verdict(page), /^Do/);
  assert.equal(await page.inputValue("#text"), mistyped);
});

test("it polishes and converts as the program does", async () => {
  const page = await visit("#scheme=imex-ii-gsa3");
  await verdict(page);
  for (const format of ["latex", "petsc", "julia"]) {
    assert.equal(await copyAs(page, format), program("convert", "imex-ii-gsa3", "--to", format));
  }
  if (!inFirefox)
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), await page.inputValue("#copied"));
  assert.match(await press(page, "#polish"), /replaces your text/);
  assert.equal(await page.inputValue("#text"), program("polish", "imex-ii-gsa3"));
});

test("a link carries the text, and hostile text stays text", async () => {
  const name = `</textarea></script><img src=x onerror=alert(1)>&amp; "%#`;
  const text = JSON.stringify({ name, source: name, A: [[0]], b: [1] });
  const page = await visit();
  await page.fill("#text", text);
  await verdict(page);
  await press(page, "#link");
  const other = await page.context().newPage();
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
  await verdict(page);
  assert.equal((await reported(page)).order.value, 2);
  await page.selectOption("#pick", "2");
  await verdict(page);
  assert.equal((await reported(page)).order.value, 4);
});

test("long work neither freezes the page nor holds up the next question", async () => {
  const entry = (i, j) => (j <= i ? `${i + j + 1}/${1009 + 7 * i + j}` : "0");
  const A = Array.from({ length: 200 }, (_, i) => Array.from({ length: 200 }, (_, j) => entry(i, j)));
  const page = await visit("#scheme=euler");
  await verdict(page);
  await page.$eval("#text", (editor, text) => {
    editor.value = text;
    editor.dispatchEvent(new Event("input"));
  }, JSON.stringify({ A, b: A[199], order: 5 }));
  await page.waitForFunction(() => !location.hash.includes("euler"));
  const closed = inFirefox ? undefined : page.workers().at(-1).waitForEvent("close");
  await Promise.all([closed, page.fill("#text", "rk4")]);
  assert.match(await verdict(page), /^Sound/);
});

test("nothing is wider than a phone", async () => {
  const page = await visit("#scheme=ark548l2sa", { viewport: { width: 360, height: 700 }, hasTouch: true });
  await verdict(page);
  assert.ok(await page.$eval("html", (root) => root.scrollWidth <= root.clientWidth));
});
