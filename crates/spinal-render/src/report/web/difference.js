// What only one of two strategies has. The command compared every pair; this shows one.

import { menu, paged } from "./controls.js";
import { absence, code, el, figure, fill, note, ruledTable, swatch } from "./dom.js";
import { track } from "./strategies.js";

/**
 * @param {Sentence} sentence
 * @param {number[]} sides the places of two strategies
 * @returns {Difference | Absent}
 */
function differenceOf({ differences }, [one, other]) {
  const pair = differences.pairs.find(({ left, right }) => left === Math.min(one, other) && right === Math.max(one, other));
  if (!pair) return { absent: one === other ? "choose two different strategies" : "there are not two tables to compare" };
  const { difference } = pair;
  if ("absent" in difference || one < other) return difference;
  return { ...difference, only: difference.only.toReversed(), listed: difference.listed.toReversed() };
}

/**
 * The sizes of what only the first has, what both have, and what only the second has.
 * @param {Difference} difference
 * @param {string[]} titles for the two sides
 * @param {Child} [remark]
 * @returns {Child}
 */
export function overlap({ common, only }, titles, remark) {
  /** @type {[string, number, string][]} */
  const shares = [["warm", only[0], titles[0]], ["plain", common, "in common"], ["strong", only[1], titles[1]]];
  const bar = track(shares.map(([colour, size]) => [colour, size]), only[0] + common + only[1]);
  bar.classList.add("overlap");
  const legend = shares.map(([colour, size, what]) => el("span", {}, swatch(colour), el("b", {}, figure(size)), ` ${what}`));
  return [bar, el("p", { class: "legend", role: "status" }, legend, remark)];
}

/**
 * The items that only one side has.
 * @param {string} title
 * @param {ListedKey[]} keys those that the page holds
 * @param {number} count
 * @param {string[]} texts
 */
export function oneSide(title, keys, count, texts) {
  const rows = (/** @type {ListedKey[]} */ page) => page.map(([start, end, text]) => [`${start}–${end}`, texts[text].split("  ").map(code)]);
  return el(
    "div",
    {},
    el("h3", {}, title),
    count === 0 && note("Nothing."),
    keys.length > 0 && paged(keys, 10, (page) => ruledTable(title, ["span", "item"], rows(page))),
    count > keys.length && note(`Left out: ${figure(count - keys.length)} more, which `, code("spinal diff --verbose"), " lists."),
  );
}

/** @param {Difference} difference between two strategies */
export const howCompared = ({ projected }) =>
  note(
    projected
      ? "Strategies name their symbols differently, so items are compared on production, dot, span and gap."
      : "These two tables have no productions in common terms, so items are compared as they are written.",
  );

/** @type {(difference: Difference, names: string[], texts: string[]) => Child} */
function comparison(difference, names, texts) {
  const titles = names.map((name) => `only in ${name}`);
  const sides = difference.listed.map((keys, side) => oneSide(titles[side], keys, difference.only[side], texts));
  return [overlap(difference, titles), howCompared(difference), el("div", { class: "columns" }, sides)];
}

/**
 * @param {ReportData} report
 * @param {Sentence} sentence
 * @param {{sides: number[]}} choices
 * @returns {Child}
 */
export function differenceSection({ strategies }, sentence, { sides }) {
  if (strategies.length < 2) return absence({ absent: "this report has one strategy; name more with `-s`" });
  const [names, body] = [strategies.map(({ name }) => name), el("div")];
  const show = () => {
    const lacking = [...new Set(sides)].flatMap((place) => {
      const result = sentence.results[place];
      const table = "absent" in result ? result : result.table;
      return "absent" in table ? [absence(table, names[place])] : [];
    });
    const difference = differenceOf(sentence, sides);
    if ("absent" in difference) fill(body, lacking.length ? lacking : absence(difference));
    else fill(body, comparison(difference, sides.map((place) => names[place]), sentence.differences.texts));
  };
  const menus = ["Compare", "with"].map((label, side) =>
    menu(label, names, sides[side], (place) => {
      sides[side] = place;
      show();
    }),
  );
  show();
  return [el("div", { class: "controls" }, menus), body];
}
