// What the last edit, or another strategy, changed in the table.

import { menu } from "/report/controls.js";
import { howCompared, oneSide, overlap } from "/report/difference.js";
import { absence, code, el, figure, fill, note, ruledTable } from "/report/dom.js";
import { depthOf, spanMap, spans } from "/report/map.js";

const EDIT = "before the last edit";
const OPENED = "the grammar as it was opened";
const MOST_PRODUCTIONS = 12;
/** The reader's choice, which outlasts an edit. */
let against = EDIT;

/** @type {(changes: Changes, titles: string[]) => Child} */
function byCell(changes, titles) {
  const { words, band, states, cells, difference, texts } = changes;
  const fullest = Math.max(...cells.map(([, , lost, gained]) => lost + gained));
  const short = new Intl.NumberFormat("en", { notation: "compact" });
  const grid = spans(changes, words, (lost, gained) => ({
    counts: [lost, gained],
    depth: 0.6 * depthOf(lost + gained, fullest),
    share: 0,
    kind: lost > gained ? "change lost" : "change",
    text: [gained && `+${short.format(gained)}`, lost && `−${short.format(lost)}`].filter(Boolean).join("\n"),
    said: `${figure(lost)} ${titles[0]}, ${figure(gained)} ${titles[1]}`,
  }));
  const lists = el("div", { tabindex: -1 });
  /** @param {Cell} [cell] */
  function list(cell) {
    /** @param {ListedKey} key */
    const isIn = (key) => [...(cell ?? [])].every((place, side) => Math.floor((states?.indexOf(key[side]) ?? key[side]) / band) === place);
    const [counts, where] = cell ? [grid.at(cell).counts, `, ${grid.at(cell).name}`] : [difference.only, ""];
    const sides = [1, 0].map((side) => counts[side] > 0 && oneSide(titles[side] + where, difference.listed[side].filter(isIn), counts[side], texts));
    const all = el("button", { click: () => (list(), lists.focus()) }, "All spans");
    fill(lists, sides.some(Boolean) ? sides : note(`Nothing differs${where}.`), cell && el("div", { class: "controls" }, all));
  }
  const map = spanMap(grid, words, { open: (cell) => (map.mark(cell, []), list(cell)), enter: () => lists.focus() });
  map.element.querySelector("[tabindex]")?.setAttribute("tabindex", "0");
  list();
  const caption = el("figcaption", {}, `By span: + is ${titles[1]}, − is ${titles[0]}. A cell lists its own.`);
  return el("div", { class: "explorer" }, el("figure", {}, el("div", { class: "scroll" }, map.element), caption), lists);
}

/** @type {(changes: Changes, titles: string[]) => Child} */
function byProduction({ productions }, titles) {
  const most = productions.toSorted(([, one], [, other]) => other[0] + other[1] - one[0] - one[1]).slice(0, MOST_PRODUCTIONS);
  const rows = most.map(([production, counts]) => [code(production), ...counts.map(figure)]);
  const heading = productions.length > most.length ? `The ${most.length} of ${figure(productions.length)} productions that differ most` : "By production";
  return rows.length > 0 && [el("h3", {}, heading), ruledTable(heading, ["production", ...titles.map((title) => `>${title}`)], rows)];
}

/** @type {(scene: Scene) => Promise<Child>} */
async function compared({ strategy, before, opened, ask }) {
  const isEdit = [EDIT, OPENED].includes(against);
  const earlier = against === EDIT ? before : against === OPENED ? opened : null;
  if (isEdit && !earlier) return note("Edit the grammar or the schema to see what that does to the table, or compare with another strategy.");
  const changes = /** @type {Changes | Absent} */ (await ask({ wanted: "changes", strategy, other: isEdit ? strategy : against, before: earlier }));
  if ("absent" in changes) return absence(changes);
  const { difference, derivations, cells } = changes;
  const titles = isEdit ? ["lost", "gained"] : [`only in ${against}`, `only in ${strategy}`];
  return [
    overlap(difference, titles, derivations[0] !== derivations[1] && el("span", { class: "counts" }, `derivations: ${derivations.join(" → ")}`)),
    cells.length > 0 ? [byCell(changes, titles), byProduction(changes, titles)] : note("The two tables hold the same items."),
    !isEdit && howCompared(difference),
  ];
}

/** @type {View} */
export const changesView = {
  title: "Changes",
  needs: ["strategy", "strategies", "before"],
  async draw(scene) {
    const edits = scene.sound.texts.grammar === null && !scene.before ? [] : [EDIT, OPENED];
    const options = [...edits, ...scene.strategies.filter((name) => name !== scene.strategy)];
    if (!options.includes(against)) against = edits[0] ?? options.findLast((name) => name.startsWith("r-"));
    const body = el("div", {}, await compared(scene));
    const choice = menu(`Compare ${scene.strategy} with`, options, options.indexOf(against), async (place) => {
      against = options[place];
      fill(body, await compared(scene));
    });
    return [el("div", { class: "controls" }, choice), body];
  },
};
