// The right pane, which follows the work: first the check, then for texts that load, the grid and a view.
//
// While the grammar has an error, the results stay those of the last text that loaded.

import { absence, el, fill, note, slot } from "/report/dom.js";
import { markedWords } from "/report/words.js";
import { isSentence } from "./documents.js";
import { ON_DEMAND, disagrees, strategyGrid } from "./grid.js";
import { tabs } from "./layout.js";
import { channel } from "./server.js";
import { VIEWS } from "./views.js";

/** A pause in typing of so many milliseconds ends one edit. */
const PAUSE = 1500;
/** Work that takes longer is shown as such. */
const SLOW = 400;

/** @type {(work: Work) => Texts} */
const textsOf = ({ id, name, grammar, schema }) => ({ name, own: id.startsWith("file:"), grammar, schema });

/** @type {(work: Work) => Input | null} */
function inputOf({ asks, pattern, sentences, line }) {
  if (asks === "pattern") return pattern.trim() ? { pattern } : null;
  const lines = sentences.split("\n");
  const sentence = [lines[line - 1] ?? "", ...lines].find(isSentence);
  return sentence ? { sentence } : null;
}

/** @type {(one: unknown, other: unknown) => boolean} */
const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/**
 * @param {(changes: Partial<Work>) => void} change
 * @param {{showFaults(checked: Checked): void, showVerdicts(verdicts: Verdict[], end?: Absent): void, showMatches(found?: Matches | Absent): void}} editors
 */
export function resultPane(change, editors) {
  let slowness = 0;
  function showBusy() {
    const [pane, isBusy] = [slot("#results"), [checks, runs, viewer].some((one) => one.isBusy())];
    pane.ariaBusy = String(isBusy);
    if (isBusy) return void (slowness ||= window.setTimeout(() => pane.classList.add("slow"), SLOW));
    clearTimeout(slowness);
    slowness = 0;
    pane.classList.remove("slow");
  }
  const [checks, runs, viewer, errands] = [0, 1, 2, 3].map(() => channel(showBusy));
  const showGrid = strategyGrid((strategy) => change({ strategy }));
  const titles = Object.fromEntries(Object.entries(VIEWS).map(([name, { title }]) => [name, title]));
  const views = tabs("View", titles, (view) => change({ view }));
  fill(slot("#views"), views.element, el("span", { class: "note", id: "shown" }));

  /** @type {Work} */
  let work;
  const blank = () => ({
    sound: /** @type {Sound | null} */ (null),
    /** Why the results are not those of the texts as they stand. */
    trouble: "",
    opened: /** @type {Texts | null} */ (null),
    /** The texts before the last edit, with the outcomes that they had in some setting. */
    before: /** @type {{texts: Texts, setting: string, outcomes: Outcomes} | null} */ (null),
    editedAt: 0,
    summary: /** @type {Outcome | Absent | null} */ (null),
    outcomes: /** @type {Outcomes} */ (new Map()),
    earlier: /** @type {Outcomes} */ (new Map()),
    /** What was last asked for each part, so that it is not asked again. */
    asked: /** @type {Record<string, string>} */ ({}),
  });
  let now = blank();

  /** @type {(part: string, ...terms: unknown[]) => boolean} */
  function isNew(part, ...terms) {
    const key = JSON.stringify(terms, (_, value) => (value instanceof Map ? [...value] : value));
    return now.asked[part] !== (now.asked[part] = key);
  }

  function check() {
    const [texts, { switches }] = [textsOf(work), work];
    const asked = work.asks === "pattern" ? { sentences: "", input: inputOf(work) } : { sentences: work.sentences, input: null };
    if (!isNew("check", texts, switches, asked, work.asks)) return;
    if (isNew("texts", texts)) {
      const isAnother = now.sound && !now.trouble && performance.now() - now.editedAt > PAUSE;
      if (now.sound && (isAnother || !now.before)) now.before = { texts: now.sound.texts, setting: now.asked.setting, outcomes: now.outcomes };
      now.editedAt = performance.now();
    }
    /** @type {Verdict[]} */
    const verdicts = [];
    let checked = false;
    checks.stream({ wanted: "check", texts, switches, ...asked }, (/** @type {(Checked | Verdict | Matches | Absent)[]} */ lines) => {
      for (const line of lines) {
        if ("outcome" in line) verdicts.push(line);
        else if ("traits" in line) checked = take(texts, line);
        else if ("matches" in line) editors.showMatches(line);
        else if (!checked) now.trouble = `The grammar is not checked: ${line.absent}.`;
      }
      const isAwaited = checked && !now.trouble && verdicts.length === 0 && asked.sentences.split("\n").some(isSentence);
      const end = checked ? lines.find((line) => "absent" in line) : undefined;
      if (work.asks === "sentences" && (!isAwaited || end)) editors.showVerdicts(verdicts, end);
      if (work.asks === "pattern" && (end || !asked.input || (now.trouble && !now.sound))) editors.showMatches(end);
      show();
    });
  }

  /** @type {(texts: Texts, checked: Checked) => true} */
  function take(texts, checked) {
    const { traits, own } = checked;
    editors.showFaults(checked);
    if (traits) {
      now.sound = { texts: own ? texts : { ...texts, schema: now.sound?.texts.schema ?? "" }, traits, own: own ?? now.sound?.own ?? [] };
      now.opened ??= now.sound.texts;
    }
    const shown = now.sound ? "; these results are from before it" : "";
    now.trouble = traits && own ? "" : `The ${traits ? "schema" : "grammar"} has an error${shown}.`;
    return true;
  }

  /** @type {(setting: Setting, strategies: string[], chosen: string) => void} */
  function run(setting, strategies, chosen) {
    if (!isNew("runs", setting, strategies)) return;
    const isSameInput = !isNew("setting", setting.input, setting.switches);
    const outcomes = new Map();
    Object.assign(now, { earlier: new Map([...now.earlier, ...now.outcomes]), outcomes, summary: setting.input && isSameInput ? now.summary : null });
    if (!setting.input) return runs.cancel();
    // Those that predict are quick, and should not wait for those that do not.
    const rank = (/** @type {string} */ name) => (name === chosen ? 0 : /^lr/.test(name) ? 3 : /^.-bu/.test(name) ? 2 : 1);
    const order = strategies.toSorted((one, other) => rank(one) - rank(other));
    let hasSummary = false;
    runs.stream({ wanted: "runs", ...setting, strategies: order }, (/** @type {(Ran | Absent)[]} */ lines) => {
      for (const line of lines) {
        if (!hasSummary) [now.summary, hasSummary] = ["absent" in line ? line : line.outcome, true];
        if ("absent" in line) strategies.forEach((name) => outcomes.has(name) || outcomes.set(name, line));
        else if (line.strategy) outcomes.set(line.strategy, line.outcome);
      }
      show();
    });
  }

  /** @returns {Scene | null} */
  function scene() {
    const [{ sound, opened }, input] = [now, inputOf(work)];
    if (!sound || !opened) return null;
    const strategies = [...new Set([...sound.traits.strategies, ...sound.own].map((named) => named.strategy))];
    const strategy = strategies.includes(work.strategy) ? work.strategy : "u-earley-earley";
    const setting = { texts: sound.texts, switches: work.switches, input };
    run(setting, strategies.filter((name) => name !== ON_DEMAND || name === strategy), strategy);
    const before = now.before && !same(now.before.texts, sound.texts) ? now.before.texts : null;
    const { summary, outcomes } = now;
    return { sound, input, strategy, strategies, before, opened, summary, outcomes, ask: (question) => viewer.ask({ ...setting, ...question }) };
  }

  /** @param {Scene} scene */
  function showSummary({ input, summary, outcomes }) {
    const wrong = [...outcomes].flatMap(([name, outcome]) => (disagrees(outcome, summary) ? [name] : []));
    if ((input && !summary) || !isNew("summary", summary && { ...summary, ms: 0 }, input, wrong, now.trouble)) return;
    const found = summary && "size" in summary && summary;
    const words = input && "pattern" in input ? el("code", {}, input.pattern) : found && markedWords(found.words, (found.placed && found.rejection) || {});
    const expected = found && !found.passed && found.expected && ` (expected: ${found.expected})`;
    const verdict = summary && ("absent" in summary ? summary.absent : summary.verdict);
    fill(
      slot("#summary"),
      el("p", {}, words, " ", el("span", { class: found && found.passed ? "verdict" : "verdict bad" }, verdict, expected)),
      wrong.length > 0 && el("p", { class: "bad" }, `≠ Another count under ${wrong.join(", ")}.`),
      now.trouble && el("p", { class: "trouble" }, `✕ ${now.trouble}`),
    );
  }

  /** @param {Scene} scene */
  function invitation({ sound }) {
    if (work.asks === "pattern") return note("Type a pattern to see its table.");
    const said = el("div");
    async function suggest() {
      const found = /** @type {{sentences: string[]} | Absent} */ (await errands.ask({ wanted: "sentences", texts: sound.texts, switches: work.switches }));
      if ("absent" in found || found.sentences.length === 0) return fill(said, absence("absent" in found ? found : { absent: "the grammar has no short sentence" }));
      const sentences = work.sentences.replace(/[^\n]$/, "$&\n") + found.sentences.map((sentence) => sentence || "ε").join("\n");
      change({ sentences: `${sentences}\n`, line: sentences.split("\n").length });
    }
    return [el("p", {}, "Type a sentence to see its table, or ", el("button", { click: suggest }, "take the grammar’s shortest sentences"), "."), said];
  }

  /** @param {Scene} scene */
  async function showView(scene) {
    const isOffered = (/** @type {string} */ name) => Object.hasOwn(VIEWS, name) && (VIEWS[name].offered?.(scene.sound.traits) ?? true);
    const name = isOffered(work.view) ? work.view : "chart";
    const [view, panel] = [VIEWS[name], slot("#view")];
    const needs = (view.needs ?? []).map((need) => (need === "summary" ? scene.summary && { ...scene.summary, ms: 0 } : scene[need]));
    views.show(name, isOffered);
    if (isNew("shown", name, scene.strategy)) fill(slot("#shown"), view.needs?.includes("strategy") && scene.strategy);
    if (!isNew("view", name, scene.sound.texts, work.switches, scene.input, work.asks, needs)) return;
    const key = now.asked.view;
    viewer.cancel();
    panel.classList.add("stale");
    const content = scene.input || view.general ? await view.draw(scene) : invitation(scene);
    if (key !== now.asked.view || content === null) return;
    if (panel.dataset.view !== name) panel.scrollTop = 0;
    Object.assign(panel, { ariaLabel: view.title, className: "" }).dataset.view = name;
    fill(panel, content);
  }

  function show() {
    const current = scene();
    slot("#results").classList.toggle("troubled", Boolean(now.trouble));
    slot("#results").classList.toggle("empty", !current && Boolean(now.trouble));
    if (current) {
      showSummary(current);
      showGrid(current, now.earlier, current.before && now.before?.setting === now.asked.setting ? now.before?.outcomes : undefined);
      showView(current);
    } else if (now.trouble) {
      fill(slot("#summary"), el("p", { class: "trouble" }, `✕ ${now.trouble}`));
    }
    showBusy();
  }

  return {
    /** @param {Work} next */
    follow(next) {
      if (next.id !== work?.id) {
        [runs, viewer, errands].forEach((one) => one.cancel());
        now = blank();
      }
      work = next;
      check();
      show();
    },
    /** Asks for everything again. */
    refresh() {
      ["check", "runs", "view"].forEach((part) => delete now.asked[part]);
      this.follow(work);
    },
    /** @returns {Promise<{page: string} | Absent>} a report on the input, by the strategies that finished it */
    async report() {
      const { sound, input, strategies = [], outcomes } = scene() ?? {};
      if (!sound || !input) return { absent: "a report needs a grammar with no error, and a sentence" };
      const finished = strategies.filter((name) => "size" in (outcomes?.get(name) ?? {}));
      if (finished.length === 0) return { absent: "no strategy has finished this input" };
      return errands.ask({ wanted: "report", texts: sound.texts, switches: work.switches, input, strategies: finished });
    },
  };
}
