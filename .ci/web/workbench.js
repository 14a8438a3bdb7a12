// The workbench as its tests drive it.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { browser, scratch, watch } from "./harness.js";
import { serve, settled } from "./served.js";

/** @typedef {import("playwright-core").Page} Page */

/** @param {Page} page */
export function driver(page) {
  const box = (/** @type {string} */ name) => page.getByRole("textbox", { name, exact: true });
  /** @type {(action: Promise<unknown>) => Promise<unknown>} */
  const after = (action) => action.then(() => settled(page));
  return {
    box,
    after,
    fill: (/** @type {string} */ name, /** @type {string} */ text) => after(box(name).fill(text)),
    /** Types at the end of the grammar, key by key. */
    type: (/** @type {string} */ keys) => after(box("Grammar").press("Control+End").then(() => page.keyboard.type(keys))),
    tab: (/** @type {string} */ name) => after(page.getByRole("tab", { name }).click()),
    open: (/** @type {string} */ name) => after(page.getByLabel("Open a grammar").selectOption(`gallery:${name}`)),
    strategy: (/** @type {string} */ name) => after(page.locator(`[value=${name}]`).check()),
    /** The name and the text of what `action` downloads. */
    async downloaded(/** @type {() => Promise<unknown>} */ action) {
      const [download] = await Promise.all([page.waitForEvent("download"), action()]);
      return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
    },
  };
}

/**
 * Opens the workbench in a new folder with the gallery's files, and fails on any message of the
 * page but about a lost connection, and on any request beyond loopback.
 * @param {string[]} args
 * @param {(page: Page, act: ReturnType<typeof driver>, server: {folder: string, stop(): Promise<unknown>, start(port?: string): Promise<string>}) => Promise<void>} check
 * @param {(folder: string) => void} [prepare]
 */
export async function withWorkbench(args, check, prepare) {
  const folder = mkdtempSync(join(scratch, "served-"));
  cpSync(new URL("../../fixtures/grammars", import.meta.url), folder, { recursive: true });
  prepare?.(folder);
  // No test but those of limits may depend on the machine's speed.
  const all = args.includes("--timeout") ? args : [...args, "--timeout", "600"];
  let server = await serve(folder, all);
  const context = await browser.newContext({ viewport: { width: 1440, height: 820 } });
  try {
    const page = await context.newPage();
    const faults = watch(page, (url) => /^(blob:)?http:\/\/127\.0\.0\.1:\d+\/|^data:/.test(url));
    await page.goto(server.address).then(() => settled(page));
    const start = async (/** @type {string | undefined} */ port) => (server = await serve(folder, all, port)).address;
    await check(page, driver(page), { folder, stop: () => server.stop(), start });
    assert.deepEqual(faults.filter((fault) => !/ERR_CONNECTION|ERR_EMPTY|status of 4(09|13)/.test(fault)), []);
  } finally {
    await context.close();
    await server.stop();
  }
}
