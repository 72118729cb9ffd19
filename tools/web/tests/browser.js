// Drives the built page, opened from disk, in Chromium, or in Firefox if PAGE_BROWSER=firefox.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, afterEach, before } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium, firefox } from "playwright-core";

const root = new URL("../../../", import.meta.url);
export const address = new URL("build-web/imexlab.html", root);
export const example = (name) => readFileSync(new URL(`docs/examples/${name}`, root), "utf8");
export const inFirefox = process.env.PAGE_BROWSER === "firefox";
export const program = (...words) =>
  execFileSync(fileURLToPath(new URL("build/bin/imexlab", root)), words, {
    encoding: "utf8",
    maxBuffer: 1e8,
    stdio: "pipe",
  });

let browser;
let context;
const troubles = [];

before(async () => {
  const find = (name) => execFileSync("which", [name], { encoding: "utf8" }).trim();
  // The channel moz-firefox drives an ordinary Firefox, through WebDriver BiDi.
  browser = await (inFirefox
    ? firefox.launch({ channel: "moz-firefox", executablePath: process.env.FIREFOX ?? find("firefox-esr") })
    : chromium.launch({
        executablePath: process.env.CHROMIUM ?? find("chromium"),
        args: ["--disable-gpu", "--disable-quic"],
      }));
});
after(() => browser.close());
afterEach(async () => {
  await context?.close();
  assert.deepEqual(troubles.splice(0), []);
});

/** Any request, script error, dialog or breach of the page's policy fails the test. */
export async function visit(fragment = "", settings = {}) {
  const permissions = inFirefox ? [] : ["clipboard-read", "clipboard-write"];
  context = await browser.newContext({ permissions, ...settings });
  context.setDefaultTimeout(Number(process.env.PAGE_TIMEOUT ?? 120_000));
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

/** Waits for the fixes and the figures too. */
export async function verdict(page) {
  await page.waitForSelector('#result[data-awaits="nothing"]', { state: "attached" });
  return page.textContent("#verdict");
}

/** Presses a button, and waits for the note that ends its work. */
export async function press(page, selector) {
  await page.$eval(selector, (button) => {
    document.getElementById("note").textContent = "";
    button.click();
  });
  await page.waitForFunction(() => !["", "Working…"].includes(document.getElementById("note").textContent));
  return page.textContent("#note");
}

export async function copyAs(page, format) {
  await page.selectOption("#format", format, { force: true });
  await press(page, "#copy");
  return page.inputValue("#copied");
}

/** Replaces the whole text as a paste does, and gives the verdict. */
export async function paste(page, text) {
  await page.$eval("#text", (editor, text) => {
    editor.select();
    editor.dispatchEvent(new InputEvent("beforeinput", { inputType: "insertFromPaste" }));
    editor.value = text;
    editor.dispatchEvent(new InputEvent("input", { inputType: "insertFromPaste" }));
  }, text);
  return verdict(page);
}

/** The scheme's part of the JSON report. */
export const reported = async (page) => JSON.parse(await copyAs(page, "report")).schemes[0];
