// Items: as a list, and one by one as the conclusion of an inference.

import { paged } from "./controls.js";
import { code, el, note, ruledTable } from "./dom.js";

/**
 * The embedded items of a table, by number.
 * @param {Table} table
 * @returns {Map<number, Item>}
 */
export function unpack({ items, texts, band, states }) {
  const places = new Map(states?.map((state, place) => [state, place]));
  return new Map(
    items.map(([number, start, end, useful, call, text, dotted, rule, transitions, parts, conditions, weights]) => {
      const cell = /** @type {Cell} */ ([start, end].map((state) => Math.floor((places.get(state) ?? state) / band)));
      const named = { useful: useful > 0, call: call > 0, dotted: texts[dotted], rule: texts[rule] };
      return [number, { number, start, end, cell, text, transitions, parts, conditions, weights, ...named }];
    }),
  );
}

/**
 * @param {Item[]} items
 * @param {Item | undefined} current
 * @param {(item: Item) => void} choose
 */
export function itemList(items, current, choose) {
  /** @param {Item} item */
  const row = (item) => [
    String(item.number),
    el("button", { "aria-current": item === current, click: () => choose(item) }, code(item.text)),
    code(item.dotted),
    el("span", { style: "white-space: nowrap" }, item.rule),
    item.useful ? "yes" : "no",
    ...item.weights,
  ];
  const titles = [">nr", "item", "within", "rule", "useful", ...[">inside", ">share"].slice(0, items[0]?.weights.length ?? 0)];
  const draw = (/** @type {Item[]} */ page) => ruledTable("Items", titles, page.map(row));
  return paged(items, 12, draw, Math.max(0, current ? items.indexOf(current) : 0));
}

/**
 * An item under the line of its rule, with its antecedents above as buttons.
 * @param {Item} item
 * @param {Map<number, Item>} items
 * @param {(item: Item) => void} choose
 */
export function inference(item, items, choose) {
  /** @type {(shown: Item, role: string) => Child} */
  const described = ({ text, number, start, end, dotted }, role) => [
    code(text),
    el("small", {}, `${role} ${number}, from ${start} to ${end}`, dotted && [", in ", code(dotted)]),
  ];
  /** @type {(role: string) => (number: number) => Child} */
  const antecedent = (role) => (number) => {
    const source = items.get(number);
    if (!source) return el("li", {}, note(`${role} ${number} is left out of this page`));
    return el("li", {}, el("button", { click: () => choose(source) }, described(source, role)));
  };
  const antecedents = [...item.parts.map(antecedent("item")), ...item.conditions.map(antecedent("condition: item"))];
  return el(
    "div",
    { class: "inference" },
    antecedents.length ? el("ul", { "aria-label": "Antecedents" }, antecedents) : note("It has no antecedents."),
    el("div", { class: "line" }, item.rule, item.transitions && ` (${item.transitions})`),
    el("p", { class: "conclusion" }, described(item, `${item.useful ? "useful" : "useless"} ${item.call ? "call" : "return"} item`)),
  );
}
