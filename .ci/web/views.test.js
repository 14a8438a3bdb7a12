// The workbench's editors and views, checked against the other commands.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { itemsOnMap, look, numbersIn, press, records, spinal, tabTo, text } from "./harness.js";
import { withWorkbench } from "./workbench.js";

/** @typedef {import("playwright-core").Page} Page */

const ABCD = ["anbncndn.lig", "a a b b c c d d"];
const legend = async (/** @type {Page} */ page) => (await page.locator(".legend b").allInnerTexts()).flatMap(numbersIn);

/** @type {(page: Page, input: string[]) => Promise<void>} */
async function checkGrid(page, input) {
  const expected = records("compare", ...input, "-s", "all").map((run) => [run.strategy, run.call_items + run.return_items]);
  const shown = await page.locator("#grid td .tile").evaluateAll((tiles) => tiles.map((tile) => [tile.dataset.strategy, tile.querySelector("b")?.textContent]));
  assert.deepEqual(shown.map(([name, items]) => [name, ...numbersIn(items ?? "")]).sort(), expected.sort());
}

test("an edit changes the grid and the chart, and the changes are those of diff", () =>
  withWorkbench([], async (page, act, { folder }) => {
    await checkGrid(page, ABCD);
    const before = await itemsOnMap(page);
    assert.equal(before, records("table", ...ABCD).length);
    await look(page, "workbench");
    await act.after(act.box("Grammar").press("Control+End").then(() => page.keyboard.insertText('Q[..p] -> B[] Q[..] "c"\n')));
    const edited = [join(folder, "edited.lig"), ABCD[1]];
    writeFileSync(edited[0], await act.box("Grammar").inputValue());
    await checkGrid(page, edited);
    const now = await itemsOnMap(page);
    assert.equal(now, records("table", ...edited).length);
    assert.equal(await text(page, "[data-strategy=u-earley-earley] small"), `+${now - before}`);
    assert.match(await text(page, "#summary"), /accepted, 4 derivations \(expected: 1\)/);
    assert.equal(await text(page, "#tally"), "7 of 10 as expected");

    await act.tab("Changes");
    const [edit] = records("diff", ABCD[0], ...edited);
    assert.deepEqual(await legend(page), [edit.only[0], edit.common, edit.only[1]]);
    await look(page, "changes");
    await act.after(page.getByLabel("Compare u-earley-earley with").selectOption("u-bu-bu"));
    const [rival] = records("diff", ...edited, "-s", "u-bu-bu,u-earley-earley");
    assert.deepEqual(await legend(page), [rival.only[0], rival.common, rival.only[1]]);
    assert.equal(await itemsOnMap(page), rival.only[0]);
  }));

test("faults show at their lines, over the last results, and go when they are mended", () =>
  withWorkbench([], async (page, act) => {
    const before = await itemsOnMap(page);
    await act.type('A[] -> "é𝛼" "x');
    assert.match(await text(page, "#grammar-faults"), /error, line 15: this quote is not closed/);
    assert.match(await text(page, ".grammar .copy > [data-mark=error]:nth-child(15) u"), /^"x?$/);
    assert.match(await text(page, ".trouble"), /results are from before it/);
    assert.ok((await itemsOnMap(page)) >= before);
    await look(page, "error");
    await page.getByRole("button", { name: "line 15" }).click();
    await act.after(press(page, "Delete", "Delete").then(() => page.keyboard.type("Missing[]")));
    assert.equal(await page.locator(".trouble, .grammar [data-mark=error]").count(), 0);
    assert.match(await text(page, "#grammar-faults"), /warning, line 15: .*Missing/);
    assert.equal(await text(page, ".grammar [data-mark=warning] .sign"), "▲");
  }));

test("the coloured copy has the text and the line breaks of the box, in every format", () =>
  withWorkbench([], async (page, act) => {
    const names = await page.locator("#documents option").allInnerTexts();
    for (const name of new Map(names.map((name) => [name.split(".")[1], name])).values()) {
      await act.open(name);
      assert.equal(await page.locator(".trouble, .sentences [data-mark=error]").count(), 0, name);
      assert.ok((await page.locator(".grammar .as-sign").count()) > 0 && (await itemsOnMap(page)) > 0, name);
      const [typed, copied, overflow] = await act.box("Grammar").evaluate((/** @type {HTMLTextAreaElement} */ box) => {
        const copy = /** @type {HTMLElement} */ (box.previousSibling);
        const rows = [...copy.children].map((row) => [...row.childNodes].filter((part) => !["B", "I"].includes(part.nodeName)).map((part) => part.textContent).join(""));
        box.style.height = "0";
        const overflow = box.scrollHeight - copy.offsetHeight;
        box.style.height = "";
        return [box.value, rows.join("\n"), overflow];
      });
      assert.equal(copied, typed);
      assert.ok(Math.abs(Number(overflow)) < 4, `${name}: ${overflow}`);
    }
  }));

test("the keyboard leads from sentence to strategy, cell, item and run", () =>
  withWorkbench([], async (page, act) => {
    await act.box("Sentences").focus();
    await act.after(press(page, "ArrowUp").then(() => page.waitForFunction(() => document.querySelectorAll(".map i").length === 4)));
    await tabTo(page, "[name=strategy]");
    await act.after(press(page, "ArrowUp", "ArrowUp", "ArrowLeft"));
    const input = [ABCD[0], "a b c d", "-s", "u-bu-td"];
    const items = records("table", ...input);
    assert.deepEqual([await text(page, "#shown"), await itemsOnMap(page)], ["u-bu-td", items.length]);
    await tabTo(page, ".map td");
    await press(page, "ArrowDown", "ArrowLeft", "Enter", "Enter");
    const cell = items.filter(({ start, end }) => start === 1 && end === 3);
    assert.deepEqual(await page.locator(".listed tbody button").allInnerTexts(), cell.map(({ item }) => item));
    const { rule, parts, conditions } = cell.at(-1);
    assert.ok((await text(page, ".inference .line")).startsWith(rule));
    assert.deepEqual(await page.locator(".inference button > code").allInnerTexts(), [...parts, ...conditions].map((number) => items[number].item));
    await tabTo(page, "#views [role=tab]", "Shift+Tab");
    await act.after(press(page, "ArrowRight", "ArrowRight", "ArrowRight"));
    await tabTo(page, ".stepper input");
    for (const { stack, read } of records("trace", ...input).slice(0, 12)) {
      assert.deepEqual([await page.locator(".stack > li").count(), await page.locator(".stepper .read").count()], [stack.length, read]);
      await press(page, "ArrowRight");
    }
    await look(page, "run");
  }));

test("the items of a large table come when their cell is opened", () =>
  withWorkbench([], async (page, act, { folder }) => {
    const input = [join(folder, "dense.lig"), "a a a a a"];
    writeFileSync(input[0], readFileSync(new URL("../../fixtures/workloads/dense.lig", import.meta.url)));
    await act.fill("Sentences", input[1]);
    await act.fill("Grammar", readFileSync(input[0], "utf8"));
    const items = records("table", ...input);
    assert.ok(items.length > 2000);
    await act.after(page.getByLabel(/^from 1 to 3:/).click());
    const cell = items.filter(({ start, end }) => start === 1 && end === 3);
    assert.deepEqual(numbersIn(await text(page, ".listed [role=status]")).at(-1), cell.length);
    for (let { parts } = cell.at(-1); parts.length > 0; { parts } = items[parts[0]]) {
      await act.after(page.locator(".inference button").first().click());
      assert.equal(await text(page, ".conclusion code"), items[parts[0]].item);
      assert.doesNotMatch(await text(page, "#view"), /left out/i);
    }
  }));

test("trees come best first and one at a time, however many there are", () =>
  withWorkbench([], async (page, act) => {
    await act.open("telescope.tag");
    await act.tab("Trees");
    const headings = spinal("parse", "telescope.tag", "Kim saw stars with stars with telescopes", "--trees", "9").stdout.match(/^derivation \d.*/gm) ?? [];
    assert.equal(headings.length, 5);
    for (const heading of [...headings, headings[4]]) {
      assert.equal(await page.locator(".pager h3").textContent(), heading);
      await act.after(page.getByLabel("Next derivation").press("Enter"));
    }
    await look(page, "trees");
    await act.open("cyclic.lig");
    await act.tab("Trees");
    await act.after(page.getByLabel("Derivation", { exact: true }).fill("40").then(() => press(page, "Enter")));
    assert.match(await text(page, ".pager"), /of infinitely many\s+Derivation 40/);
  }));

test("reading is set against the true error, and the prefix matrix and the facts are there", () =>
  withWorkbench([], async (page, act) => {
    const input = [ABCD[0], "a a b c d d"];
    await act.fill("Sentences", `* ${input[1]}`);
    await act.tab("Reading");
    const viable = records("parse", ...input)[0].rejection.viable_prefix;
    const expected = records("compare", ...input, "-s", "all").map(({ strategy, read }) => [strategy, read, read > viable ? `${read - viable} words late` : "in time"].join());
    const rows = (await page.locator("#view tbody tr").allInnerTexts()).map((row) => row.split("\t").toSpliced(1, 1).join());
    assert.deepEqual(rows.slice(0, 15), expected);
    assert.ok(expected.some((row) => row.endsWith("late")));
    await look(page, "reading");
    await act.tab("Trees");
    assert.match(await text(page, "#view"), /it goes wrong at word 4, "c"/);
    await act.tab("Prefix");
    assert.match(await text(page, "#view tbody tr"), /^u-bu-bu\tfails\tfails/);
    await act.tab("Facts");
    assert.ok((await text(page, "#view .lines")).includes("Q[..p] -> B[] Q[..] C[]"));
  }));

test("a pattern is parsed whole, and its matches can be taken as sentences", () =>
  withWorkbench([], async (page, act) => {
    const input = [ABCD[0], "--pattern", "a+ _* d"];
    await act.tab("Pattern");
    await act.fill("Pattern", "a (b");
    assert.match(await text(page, ".matches .absent"), /\(/);
    await act.fill("Pattern", input[2]);
    await checkGrid(page, input);
    assert.equal(await itemsOnMap(page), records("table", ...input).length);
    assert.deepEqual((await page.locator(".matches button").allInnerTexts()).slice(0, 2), ["a b c d", ABCD[1]]);
    await look(page, "pattern");
    await act.tab("Changes");
    await act.after(page.getByLabel("Compare u-earley-earley with").selectOption("u-bu-bu"));
    const [lost] = await legend(page);
    assert.ok(lost > 0 && lost === (await itemsOnMap(page)));
    await act.tab("Trees");
    assert.match(await text(page, ".pager"), /of infinitely many/);
    await act.after(page.locator(".matches button").first().click());
    assert.match(await text(page, "#summary"), /^a b c d\s+accepted, 1 derivation/);
  }));

test("surprisal is offered where there are weights, and is that of the command", () =>
  withWorkbench([], async (page, act) => {
    assert.equal(await page.getByRole("tab", { name: "Surprisal" }).count(), 0);
    await act.open("telescope.tag");
    await act.fill("Sentences", "Kim saw stars");
    await act.tab("Surprisal");
    const [{ surprisals }] = records("surprisal", "telescope.tag", "Kim saw stars");
    const shown = await page.locator("#view rect.bits + text").allTextContents();
    assert.deepEqual(shown, surprisals.map((/** @type {number} */ bits) => bits.toFixed(2)));
    await look(page, "surprisal");
  }));

test("a schema of one's own joins the grid, and its faults show at their lines", () =>
  withWorkbench([], async (page, act, { folder }) => {
    await act.tab("Schema");
    await act.after(page.getByLabel("Start from").selectOption("5-direct.ron"));
    const schema = (await act.box("Schema").inputValue()).replace('"direct"', '"mine"');
    await act.fill("Schema", schema);
    await act.strategy("mine");
    writeFileSync(join(folder, "mine.ron"), schema);
    assert.equal(await itemsOnMap(page), records("table", ...ABCD, "--schema", join(folder, "mine.ron")).length);
    await act.fill("Schema", schema.replace("start(S)", "begin(S)"));
    const line = schema.split("\n").findIndex((line) => line.includes("start(S)")) + 1;
    assert.match(await text(page, "#schema-faults"), new RegExp(`error, line ${line}:`));
    assert.equal(await text(page, "#shown"), "mine");
    await look(page, "schema");
    await act.fill("Schema", schema.replace("word(r, z)", "word(r, z), start(S), production(r, S, n)"));
    assert.match(await text(page, "#summary"), /Another count under mine\./);
  }));

test("users' text stays text", () =>
  withWorkbench([], async (page, act) => {
    const words = ["<img/src=x/onerror=alert(1)>", "</textarea>", "<script>alert(1)</script>", "&amp;", "]]>"];
    const grammar = `S -> ${words.map((word) => `"${word}"`).join(" ")}\n# <b>bold</b>`;
    const link = new URLSearchParams({ name: words[0], grammar, sentences: `${words.join(" ")}\n${words[0]} ${words[2]}`, line: "1", view: "__proto__", strategy: words[2] });
    await page.goto(`${page.url()}#${link}`);
    await act.after(page.waitForFunction(() => document.title.startsWith("<img")));
    assert.deepEqual(await page.locator(".map i").allTextContents(), words);
    const [, chart] = await act.downloaded(() => page.getByText("Save the chart").click());
    assert.ok(chart.includes("&lt;script&gt;") && !chart.includes("<script"));
    const count = () => page.locator("script, img").count();
    for (const view of ["Trees", "Run", "Reading", "Facts", "Changes"]) assert.equal(await act.tab(view).then(count), 2, view);
    await act.type(`\n${words[0]}`);
    assert.deepEqual([await page.locator(".faults .error").count(), await count()], [1, 2]);
  }));
