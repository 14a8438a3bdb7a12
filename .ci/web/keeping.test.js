// The workbench loses nothing, and recovers from its limits.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { browser, itemsOnMap, look, press, text } from "./harness.js";
import { settled } from "./served.js";
import { driver, withWorkbench } from "./workbench.js";

const DENSE = readFileSync(new URL("../../fixtures/workloads/dense.lig", import.meta.url), "utf8");

test("the text survives a reload, and a restart on the same port or another", () =>
  withWorkbench(["catalan.cfg"], async (page, act, { folder, stop, start }) => {
    const original = readFileSync(join(folder, "catalan.cfg"), "utf8");
    await act.after(page.getByRole("button", { name: "shortest sentences" }).click());
    assert.match(await act.box("Sentences").inputValue(), /^a\na a\n/);
    await act.type("# one");
    await act.after(page.reload());
    assert.equal(await act.box("Grammar").inputValue(), `${original}# one`);

    await stop();
    await act.type(", two");
    await page.getByText("The server does not answer. Your text is kept").waitFor();
    const kept = page.waitForResponse((response) => response.url().endsWith("/keep"));
    await start(new URL(page.url()).port);
    await kept;
    await page.locator(".trouble").waitFor({ state: "detached" });
    assert.ok((await settled(page).then(() => itemsOnMap(page))) > 0);

    await stop();
    await act.after(page.goto(await start()));
    assert.deepEqual([await act.box("Grammar").inputValue(), await text(page, "#state")], [`${original}# one, two`, "not saved"]);
    assert.equal(readFileSync(join(folder, "catalan.cfg"), "utf8"), original);
    await act.after(page.getByRole("button", { name: "Revert" }).click());
    assert.equal(await act.box("Grammar").inputValue(), original);
  }));

test("a save writes the file, but not over another editor's change", () =>
  withWorkbench(["catalan.cfg"], async (page, act, { folder }) => {
    const file = join(folder, "catalan.cfg");
    await act.fill("Grammar", "S -> 'ours'");
    await press(page, "Control+s");
    await page.locator("#state").getByText("saved", { exact: true }).waitFor();
    assert.equal(readFileSync(file, "utf8"), "S -> 'ours'");

    writeFileSync(file, "S -> 'followed'");
    await page.locator(".grammar .copy").getByText("followed").waitFor();
    await act.fill("Grammar", "S -> 'unsaved'");
    writeFileSync(file, "S -> 'theirs'");
    await page.getByRole("button", { name: "Save", exact: true }).click();
    await page.getByText("was not saved: it was changed elsewhere").waitFor();
    assert.equal(readFileSync(file, "utf8"), "S -> 'theirs'");
    await act.after(page.getByRole("button", { name: "keep my text as a draft" }).click());
    assert.equal(await act.box("Grammar").inputValue(), "S -> 'theirs'");
    await act.after(page.getByLabel("Open a grammar").selectOption({ index: 1 }));
    assert.equal(await act.box("Grammar").inputValue(), "S -> 'unsaved'");
  }));

test("two tabs share one text, and an example can be had back", () =>
  withWorkbench([], async (page, act) => {
    const other = await page.context().newPage();
    await other.goto(page.url()).then(() => settled(other));
    await act.type("# first");
    await other.locator(".grammar .copy").getByText("# first").waitFor();
    await driver(other).tab("Trees");
    await act.after(page.reload());
    assert.match(await act.box("Grammar").inputValue(), /# first$/);
    await act.fill("Sentences", "");
    await act.after(page.getByRole("button", { name: "Revert" }).click());
    assert.deepEqual([await text(page, "#tally"), await page.locator("#revert").isVisible()], ["10 of 10 as expected", false]);
  }));

test("a link reproduces an example in another browser, and everything can be downloaded", () =>
  withWorkbench([], async (page, act) => {
    await act.open("copying.tag");
    await act.type("# ε & 100% +");
    await act.strategy("r-td-bu");
    await act.after(page.getByLabel("Reduce").check());
    await page.getByRole("button", { name: "Copy link" }).click();
    const other = await browser.newPage();
    await other.goto(await act.box("Link").inputValue()).then(() => settled(other));
    const grammar = await act.box("Grammar").inputValue();
    assert.equal(await driver(other).box("Grammar").inputValue(), grammar);
    for (const part of ["#summary", "#grid", "#shown", ".map"]) assert.equal(await text(other, part), await text(page, part));
    await other.close();

    const fromMenu = (/** @type {string} */ name) =>
      act.downloaded(() => page.getByRole("button", { name: "Download" }).click().then(() => page.getByRole("button", { name }).click()));
    assert.deepEqual(await fromMenu("Grammar"), ["copying.tag", grammar]);
    const [name, report] = await fromMenu("Report");
    assert.ok(name === "copying.html" && report.includes('"switches":["--reduce"]') && report.endsWith("</html>\n"));
    await act.tab("Trees");
    assert.match((await act.downloaded(() => page.getByText("Save the derived tree").click()))[1], /<svg[^]*>a</);
  }));

test("a limit is shown in place, and the next edit is answered", () =>
  withWorkbench(["--max-items", "20000"], async (page, act) => {
    await act.fill("Grammar", DENSE);
    await act.fill("Sentences", "a ".repeat(40));
    assert.match(await text(page, "#view .absent"), /stopped: the limit of 20000 items was reached \(--max-items\)/);
    assert.equal(await text(page, "[data-strategy=u-bu-bu] i"), "stopped");
    await look(page, "limit");
    await act.fill("Sentences", "a a");
    assert.match(await text(page, "#summary"), /accepted/);
    assert.ok((await itemsOnMap(page)) > 0);
  }));

test("typing cancels a request that would never end", () =>
  withWorkbench(["--timeout", "100000", "--max-memory", "1T"], async (page, act) => {
    await act.fill("Grammar", DENSE);
    await act.box("Sentences").fill("a ".repeat(1000));
    await page.waitForFunction(() => getComputedStyle(/** @type {Element} */ (document.querySelector("#results")), "::before").visibility === "visible");
    await act.fill("Sentences", "a");
    assert.match(await text(page, "#summary"), /accepted, 1 derivation/);
    assert.equal(await page.locator("#grid i").count(), 0);
  }));

test("a grammar too large to edit is queried", () =>
  withWorkbench(
    ["large.cfg"],
    async (page, act) => {
      assert.match(await text(page, ".fixed"), /can be queried but not edited here, since it is over 256 KiB/);
      await act.fill("Sentences", "a b");
      assert.deepEqual(await page.locator("#view text[font-style]").allTextContents(), ["a", "b"]);
      await act.tab("Chart");
      assert.ok((await itemsOnMap(page)) > 0 && !(await act.box("Grammar").isVisible()) && !(await page.locator("#save").isVisible()));
      await look(page, "queried");
    },
    (folder) => writeFileSync(join(folder, "large.cfg"), `S -> 'a' 'b'\n${"# padding\n".repeat(60_000)}`),
  ));
