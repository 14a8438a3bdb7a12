// The page of `spinal report`, driven as a reader would and checked against the other commands.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { itemsOnMap, look, numbersIn, press, records, scratch, spinal, tabTo, text, withReport } from "./harness.js";

/** @typedef {import("playwright-core").Page} Page */

const ABCD = ["anbncndn.lig", "a a b b c c d d"];
const NEDERHOF = ["nederhof.tag", "a d b e c"];

/** @type {(page: Page, input: string[], pair: string[]) => Promise<void>} */
async function checkDifference(page, input, pair) {
  await page.getByLabel("Compare", { exact: true }).selectOption(pair[0]);
  await page.getByLabel("with", { exact: true }).selectOption(pair[1]);
  const [{ only, common }] = records("diff", ...input, "-s", pair.join(","));
  const shown = await page.locator(".legend b").allInnerTexts();
  assert.deepEqual(shown.flatMap(numbersIn), [only[0], common, only[1]], pair.join(" and "));
}

test("the strategies' figures are those of compare", () =>
  withReport([...ABCD, "a b b c"], async (page) => {
    const rows = await page.locator("#strategies tbody tr").allInnerTexts();
    const expected = records("compare", ...ABCD).map((run) => [run.strategy, "yes", run.derivations, run.read, run.call_items, run.return_items].join());
    assert.deepEqual(rows.map((row) => row.split("\t").slice(0, 6).join()), expected);
    assert.equal(await page.locator(".chart .track").count(), 18);
    assert.ok((await text(page, "#grammar")).includes("Q[..p] -> B[] Q[..] C[]"));
    assert.ok((await page.locator("#trees line.spine").count()) > 0);
    assert.equal(await page.locator("#surprisal, [href='#surprisal']").count(), 0);
    await look(page, "lig");
  }));

test("a weighted grammar's page has the figures of surprisal, and their plot", () => {
  const input = ["telescope.tag", "Kim saw stars with telescopes"];
  return withReport([...input, "-s", "u-td-td"], async (page) => {
    /** @type {number[]} */
    const surprisals = records("surprisal", ...input)[0].surprisals;
    const shown = await page.locator("#surprisal tbody td:first-of-type").allInnerTexts();
    assert.deepEqual(shown, surprisals.map((bits) => bits.toFixed(3)));
    assert.equal(await page.locator("#surprisal rect.bits").count(), surprisals.length);
    await look(page, "surprisal");
  });
});

test("the keyboard leads from map to cell to item to antecedent", () =>
  withReport(ABCD, async (page) => {
    await tabTo(page, "[name=table]");
    await press(page, "ArrowLeft");
    const items = records("table", ...ABCD, "-s", "u-earley-td");
    assert.equal(await itemsOnMap(page), items.length);
    await tabTo(page, ".map td");
    await press(page, "ArrowUp", "ArrowRight", "ArrowDown", "ArrowLeft");
    const cell = items.filter(({ start, end }) => start === 1 && end === 7);
    assert.match(await text(page, "#tables h3[role=status]"), new RegExp(`rom 1 to 7: ${cell.length} items`));
    assert.deepEqual(await page.locator(".listed tbody button").allInnerTexts(), cell.map(({ item }) => item));
    await press(page, "Enter", "Shift+Tab", "Enter");
    const { item, parts, conditions } = cell.at(-2);
    const antecedents = [...parts, ...conditions].map((number) => items[number].item);
    assert.equal(await text(page, ".conclusion code"), item);
    assert.deepEqual(await page.locator(".inference button > code").allInnerTexts(), antecedents);
    await press(page, "Tab", "Enter");
    assert.equal(await text(page, ".conclusion code"), antecedents[0]);
    await press(page, "Backspace");
    assert.equal(await text(page, ".conclusion code"), item);
    await page.locator(".inference button").last().click();
    assert.equal(await text(page, ".listed [aria-current=true]"), antecedents.at(-1));
  }));

test("arrow keys step through the configurations of trace", () =>
  withReport(ABCD, async (page) => {
    const stack = () =>
      page.locator(".stack > li").evaluateAll((cells) =>
        cells.map((cell) => {
          const [symbol, ...indices] = [...cell.children].map((part) => part.textContent);
          return `${symbol}[${indices.join(" ")}]`;
        }),
      );
    const steps = records("trace", ...ABCD);
    await tabTo(page, ".stepper input");
    for (const step of steps) {
      assert.deepEqual([await stack(), await page.locator(".stepper .read").count()], [step.stack, step.read]);
      await press(page, "ArrowRight");
    }
    await press(page, "Home", "End", "ArrowLeft");
    assert.deepEqual(await stack(), steps.at(-2).stack);
  }));

test("differences are those of diff, either way round", () =>
  withReport([...NEDERHOF, "-s", "u-bu-bu,u-earley-earley,l-td-td,r-earley-bu,lr,single-wrap"], async (page) => {
    const names = await page.getByLabel("Compare", { exact: true }).locator("option").allInnerTexts();
    assert.equal(names.length, 6);
    for (const one of names) {
      for (const other of names.filter((name) => name !== one)) await checkDifference(page, NEDERHOF, [one, other]);
    }
  }));

test("witnesses are those of prefix, and are marked", () =>
  withReport([...ABCD, "-s", "all", "--max-length", "5"], async (page) => {
    for (const [place, { claimed, furthest }] of records("prefix", ABCD[0], "--max-length", "5").entries()) {
      const cells = page.locator("#prefix tbody tr").nth(place).locator("td");
      const words = furthest.sentence.split(" ");
      assert.equal(await cells.first().innerText(), claimed ? "holds" : "fails");
      assert.deepEqual(await cells.last().locator(".read").allInnerTexts(), words.slice(0, furthest.read));
      assert.equal(await cells.last().locator(".wrong").innerText(), words[furthest.viable_prefix]);
    }
  }));

test("the keyboard changes sentence and theme", () =>
  withReport(["english.tag", "who does John like", "John like Mary", "John likes likes Mary"], async (page) => {
    assert.match((await page.locator("#trees").textContent()) ?? "", /case=nom/);
    assert.match(await text(page, "#prefix"), /all to \d/);
    await look(page, "features");
    await tabTo(page, "[aria-label=Sentence]");
    await press(page, "ArrowDown");
    assert.match(await text(page, "#trees"), /only features reject it/);
    await press(page, "ArrowDown");
    assert.equal(await text(page, "#trees .wrong"), "likes");
    assert.match(await text(page, "#run"), /rejected, so there is no run/);
    await look(page, "rejected");
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await paper();
    await page.emulateMedia({ colorScheme: "dark" });
    const dark = await paper();
    assert.notEqual(dark, light);
    await press(page, "Tab", "ArrowDown");
    assert.equal(await paper(), light);
    await page.emulateMedia({ colorScheme: "light" });
    await press(page, "ArrowDown");
    assert.equal(await paper(), dark);
  }));

test("a strategy with no table or no run says so in place", () =>
  withReport([...NEDERHOF, "-s", "lr,lr-backtrack,single-wrap"], async (page) => {
    assert.match(await text(page, ".legend"), /only in lr\b[^]*only in single-wrap/);
    await page.getByRole("radio", { name: "lr-backtrack" }).check();
    assert.match(await text(page, "#tables .absent"), /^lr-backtrack has no table/);
    await page.getByLabel("with", { exact: true }).selectOption("lr-backtrack");
    assert.match(await text(page, "#difference .absent"), /^lr-backtrack has no table/);
    await page.getByRole("combobox", { name: "Strategy" }).selectOption("single-wrap");
    assert.match(await text(page, "#run .absent"), /^single-wrap has no automaton/);
    await page.getByRole("combobox", { name: "Strategy" }).selectOption("lr-backtrack");
    assert.equal(await text(page, ".transition"), "Next: shift a");
    await look(page, "lr");
  }));

test("users' text stays text", () => {
  const words = ["PRP$", "<script>alert(1)</script>", "</script>", "<!--", "a_b", '"', "=1+1", "{{}}", "&amp;", "<img/src=x>"];
  const file = join(scratch, "<b>{{}}&amp;.lig");
  const quoted = words.map((word) => JSON.stringify(word));
  writeFileSync(file, `S[..] -> ${quoted[0]} PRP$[..p]\nPRP$[..p] -> A[..] ${quoted.slice(1).join(" ")}\nA[] -> ε\n`);
  return withReport([file, words.join(" "), words.slice(1).join(" ")], async (page) => {
    assert.equal(await page.title(), `${file} · spinal report`);
    assert.equal(await text(page, "h1"), file);
    assert.deepEqual(await page.locator("#title .words > span").allInnerTexts(), words);
    assert.deepEqual(await page.locator(".map i").allTextContents(), words);
    assert.deepEqual(await page.locator("#trees text[font-style]").allTextContents(), words);
    await look(page, "labels");
    await page.getByLabel("Sentence", { exact: true }).selectOption({ index: 1 });
    assert.ok((await text(page, "#trees .lines")).includes(words[1]));
    assert.deepEqual([await page.locator("script").count(), await page.locator("img").count()], [2, 0]);
  });
});

test("a table of over 100,000 items is paged, and what is left out is said", () => {
  const input = ["../workloads/dense.lig", "a ".repeat(12).trim()];
  return withReport([...input, "-s", "u-td-bu,u-td-td,r-td-bu"], async (page) => {
    const [{ call_items, return_items }] = records("compare", ...input, "-s", "u-td-bu");
    const items = call_items + return_items;
    assert.ok(items > 100_000);
    assert.equal(await itemsOnMap(page), items);
    assert.deepEqual(numbersIn(await text(page, "#tables .absent")), [items - 40_000, items]);
    assert.ok((await page.locator("*").count()) < 5000);
    const before = await text(page, ".listed tbody");
    await tabTo(page, "[aria-label='Previous page']:is(.listed *)");
    await press(page, "Enter");
    assert.notEqual(await text(page, ".listed tbody"), before);
    await checkDifference(page, input, ["u-td-bu", "r-td-bu"]);
    await checkDifference(page, input, ["u-td-bu", "u-td-td"]);
    await look(page, "large");
  });
});

test("a sentence of 1,000 words has a small map", () => {
  const input = [ABCD[0], [..."abcd"].map((word) => `${word} `.repeat(250)).join("").trim(), "-s", "u-earley-earley"];
  return withReport(input, async (page) => {
    assert.equal(await page.locator(".map td[tabindex]").count(), (32 * 33) / 2);
    assert.equal(await itemsOnMap(page), spinal("table", ...input, "--format", "json").stdout.trim().split("\n").length);
    assert.match(await text(page, "#run .absent"), /left out/);
    await look(page, "long");
  });
});

test("a limit is shown in place, beside what finished", () =>
  withReport(
    ["../workloads/dense.lig", "a a a a a a a a a a a a", "a", "--max-items", "1000", "-s", "u-td-td,u-earley-earley"],
    async (page) => {
      assert.match(await text(page, "#strategies td.absent"), /stopped: .*--max-items/);
      assert.equal(await text(page, ".verdict"), "no strategy finished");
      await page.getByLabel("Sentence", { exact: true }).selectOption({ index: 1 });
      assert.equal(await text(page, ".verdict"), "accepted, 1 derivation; 2 of 2 strategies agree");
    },
    3,
  ));

test("the map of a lattice with a cycle has every item, between the lattice's own states", () => {
  const file = join(scratch, "round.txt");
  writeFileSync(file, "7 3 a\n3 7 a\n3\n");
  const input = ["catalan.cfg", "--lattice", file, "-s", "u-td-td"];
  return withReport(input, async (page) => {
    assert.equal(await itemsOnMap(page), records("table", ...input).length);
    assert.deepEqual(await page.locator("#tables .map tbody th").allInnerTexts(), ["7", "3"]);
    assert.ok((await text(page, "#trees")).includes("The lattice has infinitely many derivations"));
    await look(page, "lattice");
  });
});
