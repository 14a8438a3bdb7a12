// How long an edit takes to show, for each grammar of the gallery: a line of JSON each, in milliseconds.
//
// One key comments a rule out, and the next brings it back. The time runs from the key's event to the
// first frame after the last answer is drawn: faults, every sentence's verdict, the grid and the chart.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launch, serve, settled } from "./served.js";

const PAIRS_OF_KEYS = 10;

const folder = mkdtempSync(join(tmpdir(), "spinal-latency-"));
const [browser, server] = await Promise.all([launch(), serve(folder, [])]);
const page = await browser.newPage({ viewport: { width: 1440, height: 820 } });
const box = page.getByRole("textbox", { name: "Grammar" });

/** @param {string} key */
async function timed(key) {
  const watch = await page.evaluateHandle(() => {
    const results = /** @type {Element} */ (document.querySelector("#results"));
    /** @type {Promise<number>} */
    const time = new Promise((resolve) => {
      let pressed = 0;
      addEventListener("keydown", ({ timeStamp }) => (pressed = timeStamp), { once: true });
      const observer = new MutationObserver(() => {
        if (!pressed || results.ariaBusy === "true") return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - pressed)));
      });
      observer.observe(results, { attributeFilter: ["aria-busy"] });
    });
    return { time };
  });
  await page.keyboard.press(key);
  return watch.evaluate(({ time }) => time);
}

/** Leaves the cursor before the last rule that the grammar can do without. If it has none, a comment does: all the work is done again anyway. */
async function findRule() {
  const text = await box.inputValue();
  for (const { index } of [...text.matchAll(/^#/gm), ...text.matchAll(/^[^\s#]/gm)].reverse()) {
    await box.evaluate((/** @type {HTMLTextAreaElement} */ box, place) => (box.focus(), box.setSelectionRange(place, place)), index);
    await timed("#");
    const loads = (await page.locator(".trouble").count()) === 0;
    await timed("Backspace");
    if (loads) return;
  }
  throw new Error("no rule can be left out");
}

try {
  await page.goto(server.address).then(() => settled(page));
  for (const grammar of await page.locator("#documents option").allInnerTexts()) {
    await page.selectOption("#documents", `gallery:${grammar}`).then(() => settled(page));
    await findRule();
    const times = [];
    for (let pair = 0; pair < PAIRS_OF_KEYS; pair += 1) times.push(await timed("#"), await timed("Backspace"));
    console.log(JSON.stringify({ grammar, times }));
  }
} finally {
  await Promise.all([browser.close(), server.stop()]);
  rmSync(folder, { recursive: true });
}
