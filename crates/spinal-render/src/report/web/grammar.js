// The grammar's facts, and its productions or elementary trees.

import { paged } from "./controls.js";
import { absence, code, el, figure, note } from "./dom.js";
import { gallery } from "./trees.js";

/**
 * @param {Lines | Pictures | Absent} rules
 * @param {"ul" | "ol"} list whether lines are numbered
 * @returns {Child}
 */
export function ruleList(rules, list) {
  if ("absent" in rules) return absence(rules);
  /** @type {(lines: string[], first: number) => Child} */
  const drawLines = (lines, first) =>
    el(list, { class: "lines", start: list === "ol" ? first + 1 : null }, lines.map((line) => el("li", {}, code(line))));
  const held = ("lines" in rules ? rules.lines : rules.pictures).length;
  return [
    "lines" in rules ? paged(rules.lines, 20, drawLines) : paged(rules.pictures, 8, (page) => gallery(page, false)),
    held < rules.count && note(`Left out: the last ${figure(rules.count - held)}, which `, code("--verbose"), " includes."),
  ];
}

/** @type {(numbered: Lines | null) => Child} */
export const numberedRules = (numbered) =>
  numbered && el("details", {}, el("summary", {}, "The productions, as items and transitions number them"), ruleList(numbered, "ol"));

/**
 * @param {Grammar} grammar
 * @param {Pick<Sentence, "selection">} sentence
 * @returns {Child}
 */
export function grammarSection({ facts, rules, warnings, features }, { selection }) {
  const factList =
    "absent" in facts
      ? absence(facts)
      : el("dl", { class: "facts" }, facts.map(([name, value]) => [el("dt", {}, name), el("dd", {}, value)]));
  const shown = rules ?? selection;
  const caption = `The ${selection ? "trees that the sentence selects" : "elementary trees"}`;
  const listing = shown && [
    "pictures" in shown && note(caption, features ? ", without their features." : "."),
    selection && "lines" in shown && note("The productions for the sentence's own entries."),
    features && "lines" in shown && note("The productions, without their features."),
    ruleList(shown, "ul"),
  ];
  return [
    el("div", { class: "columns" }, factList, el("div", {}, listing)),
    warnings.map((warning) => note(`Warning: ${warning}`)),
  ];
}
