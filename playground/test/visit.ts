// Opens the page that `PLAYGROUND` names in Chromium, from its file and with no network.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { type BrowserContextOptions, type Page, chromium } from "playwright-core";

const { CHROMIUM = "chromium", PATH = "", PLAYGROUND } = process.env;
assert.ok(PLAYGROUND, "run `cargo xtask playground --out FILE --test`");
const executablePath = [CHROMIUM, ...PATH.split(delimiter).map((folder) => join(folder, CHROMIUM))].find(
  existsSync,
);
assert.ok(executablePath, "install Chromium, or set CHROMIUM to its path");

export const address = pathToFileURL(PLAYGROUND).href;
export const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
after(() => browser.close());

/** Anything in the console, and any request to a network, fails the visit. */
export async function visit(
  hash: string,
  use: (page: Page) => Promise<void>,
  options: BrowserContextOptions = {},
): Promise<void> {
  const context = await browser.newContext({ offline: true, ...options });
  const page = await context.newPage();
  const complaints: string[] = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(String(error)));
  page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || complaints.push(request.url()));
  try {
    await page.goto(address + hash);
    await use(page);
    assert.deepEqual(complaints, []);
  } finally {
    await context.close();
  }
}

/** Waits until the elements have these texts. */
export async function sees(page: Page, selector: string, expected: string[] | RegExp): Promise<void> {
  for (const end = Date.now() + 20_000; ;) {
    const texts = (await page.locator(selector).allTextContents()).map((text) =>
      text.replaceAll("\u00a0", " "),
    );
    try {
      if (expected instanceof RegExp) assert.match(texts.join("\n"), expected);
      else assert.deepEqual(texts, expected);
      return;
    } catch (error) {
      if (Date.now() > end) throw error;
    }
    await page.waitForTimeout(20);
  }
}

export const withText = (text: string, options = ""): string => `#${options}text=${encodeURIComponent(text)}`;
