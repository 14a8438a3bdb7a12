// Runs the command in $SPINAL, and opens its reports and its workbench in the browser in $CHROMIUM.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./served.js";

/** @typedef {import("playwright-core").Page} Page */

export const scratch = mkdtempSync(join(tmpdir(), "spinal-report-"));
export const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/** @param {string[]} args */
export function spinal(...args) {
  const cwd = new URL("../../fixtures/grammars", import.meta.url);
  const run = spawnSync(process.env.SPINAL ?? "spinal", args, { cwd, encoding: "utf8", maxBuffer: 1 << 30 });
  assert.ifError(run.error);
  assert.notEqual(run.status, 2, run.stderr);
  return run;
}

/**
 * The lines that a command writes as JSON.
 * @param {string[]} args
 * @returns {any[]}
 */
export const records = (...args) =>
  spinal(...args, "--format", "json").stdout.trim().split("\n").map((line) => JSON.parse(line));

/**
 * Collects the page's messages and errors, its dialogs but for questions, and its requests that are not `allowed`.
 * @type {(page: Page, allowed: (url: string) => boolean) => string[]}
 */
export function watch(page, allowed) {
  /** @type {string[]} */
  const faults = [];
  page.setDefaultTimeout(60_000);
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("dialog", (dialog) => (dialog.type() === "confirm" ? dialog.accept() : faults.push(dialog.message()) && dialog.dismiss()));
  page.on("request", (request) => allowed(request.url()) || faults.push(request.url()));
  return faults;
}

/**
 * Opens a report for `check`, and fails on any message, dialog or request beyond the file itself.
 * @param {string[]} args
 * @param {(page: Page) => Promise<void>} check
 * @param {number} [status] the command's exit code
 */
export async function withReport(args, check, status = 0) {
  const file = join(scratch, "report.html");
  const run = spinal("report", ...args, "-o", file);
  assert.equal(run.status, status, run.stderr);
  const [url, page] = [pathToFileURL(file).href, await browser.newPage({ viewport: { width: 1180, height: 900 } })];
  const faults = watch(page, (asked) => asked === url);
  try {
    await page.goto(url);
    assert.deepEqual(faults, []);
    await check(page);
    assert.deepEqual(faults, []);
  } finally {
    await page.close();
  }
}

/** @param {string} words */
export const numbersIn = (words) => (words.match(/\d[\d,]*/g) ?? []).map((digits) => Number(digits.replaceAll(",", "")));

/** @type {(page: Page) => Promise<number>} */
export async function itemsOnMap(page) {
  const labels = await page.locator(".map td[tabindex]").evaluateAll((cells) => cells.map((cell) => cell.ariaLabel ?? ""));
  return labels.reduce((sum, label) => sum + numbersIn(label.split(":")[1])[0], 0);
}

/** @type {(page: Page, selector: string) => Promise<string>} */
export const text = (page, selector) => page.locator(selector).first().innerText();

/** @type {(page: Page, ...keys: string[]) => Promise<void>} */
export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/**
 * Presses Tab, or `key`, until the focus is on `selector`, where it must be visible.
 * @type {(page: Page, selector: string, key?: string) => Promise<void>}
 */
export async function tabTo(page, selector, key = "Tab") {
  for (let presses = 0; presses < 200; presses += 1) {
    await page.keyboard.press(key);
    const outline = await page.evaluate(
      (wanted) => document.activeElement?.matches(wanted) && getComputedStyle(document.activeElement).outlineStyle,
      selector,
    );
    if (outline) return assert.notEqual(outline, "none");
  }
  assert.fail(`${key} never reaches ${selector}`);
}

/**
 * Checks that the page fits a wide and a narrow screen, and leaves pictures if they are asked for.
 * @type {(page: Page, name: string) => Promise<void>}
 */
export async function look(page, name) {
  const folder = process.env.SPINAL_SCREENSHOTS;
  for (const [width, colorScheme] of /** @type {const} */ ([[375, "light"], [1180, "dark"], [1180, "light"]])) {
    await page.setViewportSize({ width, height: 900 });
    await page.emulateMedia({ colorScheme });
    assert.equal(await page.evaluate(() => (scrollTo(0, 0), document.documentElement.scrollWidth)), width);
    if (folder) await page.screenshot({ path: join(folder, `${name}-${width}-${colorScheme}.png`), fullPage: true });
  }
}
