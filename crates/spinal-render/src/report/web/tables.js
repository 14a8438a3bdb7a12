// The tables: a small map of each, and for the chosen one the way from map to cell to item.

import { onKeys } from "./controls.js";
import { absence, code, counted, el, figure, fill, note } from "./dom.js";
import { ruleList } from "./grammar.js";
import { inference, itemList, unpack } from "./items.js";
import { spanCells, spanMap, thumbnail } from "./map.js";

/**
 * @param {Table} table
 * @param {string[]} words
 * @param {number} fullest
 * @returns {Child}
 */
function explorer(table, words, fullest) {
  const [cells, items] = [spanCells(table, words, fullest), unpack(table)];
  const detail = el("div", { class: "detail", role: "group", "aria-label": "The chosen item", tabindex: -1 });
  const [heading, list] = [el("h3", { role: "status" }), el("div", { class: "listed" })];
  const onlyUseful = el("input", { type: "checkbox", change: () => show(open) });
  const map = spanMap(cells, words, {
    open: (cell) => show({ cell, item: within(cell).at(-1) }),
    enter: () => /** @type {HTMLElement | null} */ (list.querySelector("[aria-current=true]"))?.focus(),
  });
  /** @type {{cell: Cell, item?: Item}} */
  let open = { cell: [0, 0] };
  /** @type {(typeof open)[]} */
  const trail = [];

  /** @param {Cell} cell */
  function within([row, column], all = !onlyUseful.checked) {
    return [...items.values()].filter(({ cell, useful }) => cell[0] === row && cell[1] === column && (all || useful));
  }

  /** @param {Item} item */
  function choose(item) {
    trail.push(open);
    show({ cell: item.cell, item });
    detail.focus();
  }

  function back() {
    show(trail.pop() ?? open);
    detail.focus();
  }

  /** @param {typeof open} place */
  function show(place) {
    const { cell, item } = (open = place);
    const { name, items: count, useful } = cells.at(cell);
    const [listed, missing] = [within(cell), count - within(cell, true).length];
    const sources = item ? [...item.parts, ...item.conditions] : [];
    map.mark(cell, sources.flatMap((number) => items.get(number) ?? []).map((source) => source.cell));
    fill(heading, `${name}: ${counted(count, "item")}, ${figure(useful)} useful`);
    fill(
      list,
      missing > 0 && note(`Left out of this page: ${figure(missing)} of them.`),
      listed.length > 0 && itemList(listed, item, choose),
    );
    fill(
      detail,
      item && [el("h3", {}, `How item ${item.number} is derived`), inference(item, items, choose)],
      trail.length > 0 && el("div", { class: "controls" }, el("button", { click: back }, "‹ Back")),
    );
  }

  onKeys(detail, { Backspace: back });
  const all = [...items.values()];
  const first = all.findLast(({ useful, start, end }) => useful && end - start === words.length) ?? all.at(-1);
  show({ cell: first?.cell ?? [0, 0], item: first });
  const caption = [
    "Items by start (rows) and end (columns)",
    table.band > 1 ? `, ${table.band} positions to a cell. ` : ". ",
    "Arrow keys move, and Enter goes to the cell’s items. Dots mark where the antecedents are.",
  ];
  const leftOut = table.count - items.size;
  return [
    el(
      "div",
      { class: "columns" },
      el("figure", {}, el("div", { class: "scroll" }, map.element), el("figcaption", {}, caption)),
      detail,
    ),
    heading,
    el("div", { class: "controls" }, el("label", {}, onlyUseful, " Only useful items")),
    list,
    leftOut > 0 &&
      el(
        "p",
        { class: "absent" },
        `Left out: ${figure(leftOut)} of this table’s ${counted(table.count, "item")}. The map counts them all. `,
        ["Useful items were kept first, with what they rest on; ", code("--embed"), " makes room for more."],
      ),
  ];
}

/**
 * @param {ReportData} report
 * @param {Sentence} sentence
 * @param {{table: number}} choices
 * @returns {Child}
 */
export function tablesSection({ strategies, grammar }, { results, words, numbered }, choices) {
  const tables = results.map((result) => ("absent" in result ? result : result.table));
  const fullest = Math.max(1, ...tables.flatMap((table) => ("absent" in table ? [] : table.cells.map((cell) => cell[2]))));
  const body = el("div");
  /** @param {number} place */
  const choose = (place) => {
    const table = tables[(choices.table = place)];
    fill(body, "absent" in table ? absence(table, strategies[place].name) : explorer(table, words, fullest));
  };
  const thumbnails = tables.map((table, place) =>
    el(
      "label",
      {},
      el("input", { type: "radio", name: "table", checked: place === choices.table ? "" : null, change: () => choose(place) }),
      "absent" in table ? el("span", { class: "thumbnail" }) : thumbnail(spanCells(table, words, fullest)),
      strategies[place].name,
      el("small", {}, "absent" in table ? "no map" : counted(table.count, "item")),
    ),
  );
  choose(choices.table);
  return [
    el("div", { class: "thumbnails", role: "radiogroup", "aria-label": "Strategy" }, thumbnails),
    body,
    grammar.features && note("Features are unified after a table is made, so they play no part in it."),
    numbered && el("details", {}, el("summary", {}, "The productions, as items and transitions number them"), ruleList(numbered, "ol")),
  ];
}
