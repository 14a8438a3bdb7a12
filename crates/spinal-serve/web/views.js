// The views, each of which asks for its data and draws it with the report's code.

import { onKeys } from "/report/controls.js";
import { absence, el, figure, fill, note } from "/report/dom.js";
import { grammarSection, numberedRules } from "/report/grammar.js";
import { prefixSection } from "/report/prefix.js";
import { stepper } from "/report/run.js";
import { surprisalSection } from "/report/surprisal.js";
import { explorer } from "/report/tables.js";
import { edgeKey, gallery, guessedWords, whyRejected } from "/report/trees.js";
import { changesView } from "./changes.js";
import { readingView } from "./reading.js";

/** Where the reader was in each view. It outlasts an edit, but not a change of sentence. */
const places = { input: "", cell: /** @type {Cell | undefined} */ (undefined), tree: 0 };
/** @type {boolean | undefined} whether trees show their features, if the reader has said */
let showsFeatures;

/** @param {Scene} scene */
function placesIn({ input }) {
  if (places.input !== JSON.stringify(input)) Object.assign(places, { input: JSON.stringify(input), cell: undefined, tree: 0 });
  return places;
}

/** @type {View} */
const chart = {
  title: "Chart",
  needs: ["strategy"],
  async draw(scene) {
    const { strategy, sound, ask } = scene;
    const answer = /** @type {Chart | Absent} */ (await ask({ wanted: "chart", strategy }));
    if ("absent" in answer) return absence(answer, strategy);
    const { table, words, numbered } = answer;
    /** @type {Source} */
    const source = {
      cell: placesIn(scene).cell,
      remember: (cell) => (places.cell = cell),
      async items(cell, item) {
        const more = /** @type {{table: Table} | Absent} */ (await ask({ wanted: "cell", strategy, cell, item }));
        return "absent" in more ? more : more.table;
      },
    };
    return [
      el("div", { class: "explorer" }, explorer(table, words, Math.max(1, ...table.cells.map((cell) => cell[2])), source)),
      sound.traits.features && note("Features are unified after a table is made, so they play no part in it."),
      numberedRules(numbered),
    ];
  },
};

/** @type {View} */
const trees = {
  title: "Trees",
  needs: ["summary"],
  async draw(scene) {
    const { summary, ask } = scene;
    if (!summary) return null;
    if ("size" in summary && !summary.accepted) return summary.rejection ? whyRejected(summary.rejection, summary.words) : [el("p", {}, "There is no tree."), summary.untaken && absence({ absent: summary.untaken })];
    const [body, total, heading] = [el("div"), el("span", { class: "note" }), el("h3", { role: "status" })];
    /** @type {HTMLInputElement} */
    const number = el("input", { type: "number", min: 1, "aria-label": "Derivation", change: () => go(number.valueAsNumber - 1 || 0) });
    const [back, on] = /** @type {const} */ ([["‹", "Previous", -1], ["›", "Next", 1]]).map(([sign, name, step]) =>
      el("button", { "aria-label": `${name} derivation`, click: () => go(places.tree + step) }, sign),
    );
    const features = el("input", { type: "checkbox" });
    features.checked = showsFeatures ?? scene.sound.texts.grammar !== null;
    features.addEventListener("change", () => ((showsFeatures = features.checked), go(places.tree)));
    let count = Infinity;
    /** @param {number} wanted */
    async function go(wanted) {
      places.tree = Math.floor(Math.max(0, Math.min(wanted, count - 1, 1e9)));
      const drawn = /** @type {Drawn | Absent} */ (await ask({ wanted: "tree", number: places.tree, bare: !features.checked }));
      if ("absent" in drawn) return fill(body, absence(drawn));
      if (!drawn.tree) return fill(body, note("There is no tree to list."));
      [count, places.tree] = [drawn.derivations === "infinite" ? Infinity : Number(drawn.derivations), drawn.number ?? 0];
      number.value = String(places.tree + 1);
      [back.ariaDisabled, on.ariaDisabled] = [String(places.tree === 0), String(places.tree + 1 >= count)];
      const all = drawn.derivations === "infinite" ? "infinitely many" : count < 1e15 ? figure(count) : drawn.derivations;
      fill(total, `of ${all}`, scene.sound.traits.weighted && ", best first");
      fill(heading, drawn.tree.heading);
      fill(body, gallery(drawn.tree.pictures, true), note(edgeKey(drawn.tree.pictures)));
    }
    [back, on].forEach((button) => onKeys(button, { ArrowLeft: () => back.click(), ArrowRight: () => on.click() }));
    await go(placesIn(scene).tree);
    return [el("div", { class: "controls pager" }, back, on, number, total, scene.sound.traits.features && el("label", {}, features, " Features"), heading), body, "guessed" in summary && guessedWords(summary.guessed)];
  },
};

/** @type {View} */
const run = {
  title: "Run",
  needs: ["strategy"],
  async draw({ strategy, sound, ask }) {
    const answer = /** @type {{words: string[], trace: Trace | Absent} | Absent} */ (await ask({ wanted: "run", strategy }));
    if ("absent" in answer) return absence(answer, strategy);
    if ("absent" in answer.trace) return absence(answer.trace);
    return [stepper(answer.trace, answer.words), sound.traits.features && note("The automaton knows no features, so this derivation may be one that they reject.")];
  },
};

/** @type {View} */
const prefix = {
  title: "Prefix",
  general: true,
  async draw({ sound: { traits, own }, ask }) {
    const strategies = [...new Set([...traits.strategies.filter(({ groups }) => groups.includes("all")), ...own].map((named) => named.strategy))];
    const answer = /** @type {Pick<ReportData, "prefix" | "strategies"> | Absent} */ (await ask({ wanted: "prefix", strategies }));
    return "absent" in answer ? absence(answer) : [el("h3", {}, "The correct-prefix property"), prefixSection({ ...answer, grammar: traits })];
  },
};

/** @type {View} */
const surprisal = {
  title: "Surprisal",
  offered: ({ weighted }) => weighted,
  async draw({ input, ask }) {
    if (input && "pattern" in input) return note("Surprisal is that of one sentence’s words, and a pattern has many.");
    return surprisalSection(/** @type {Surprisal | Absent} */ (await ask({ wanted: "surprisal" })));
  },
};

/** @type {View} */
const facts = {
  title: "Facts",
  general: true,
  async draw({ ask }) {
    const answer = /** @type {(Pick<Sentence, "selection"> & {grammar: Grammar}) | Absent} */ (await ask({ wanted: "facts" }));
    return "absent" in answer ? absence(answer) : grammarSection({ ...answer.grammar, warnings: [] }, answer);
  },
};

/** @type {Record<string, View>} */
export const VIEWS = { chart, changes: changesView, trees, run, reading: readingView, prefix, surprisal, facts };
