// The tables: a small map of each, and for the chosen one the way from map to cell to item.

import { onKeys } from "./controls.js";
import { absence, code, counted, el, figure, fill, note, saveLink } from "./dom.js";
import { numberedRules } from "./grammar.js";
import { inference, itemList, unpack } from "./items.js";
import { mapPicture, spanCells, spanMap, thumbnail } from "./map.js";

/**
 * @param {Table} table
 * @param {string[]} words
 * @param {number} fullest
 * @param {Source} [source] where a live page gets the items that `table` lacks
 * @returns {Child}
 */
export function explorer(table, words, fullest, source) {
  const [cells, items] = [spanCells(table, words, fullest), unpack(table)];
  const detail = el("div", { class: "detail", role: "group", "aria-label": "The chosen item", tabindex: -1 });
  const [heading, list] = [el("h3", { role: "status" }), el("div", { class: "listed" })];
  const onlyUseful = el("input", { type: "checkbox", change: () => show(open) });
  const map = spanMap(cells, words, {
    open: (cell) => {
      source?.remember(cell);
      show({ cell, item: within(cell).at(-1) });
    },
    enter: () => /** @type {HTMLElement | null} */ (list.querySelector("[aria-current=true]"))?.focus(),
  });
  /** @type {{cell: Cell, item?: Item}} */
  let open = { cell: [0, 0] };
  /** @type {(typeof open)[]} */
  const trail = [];
  /** @type {Set<string>} */
  const fetched = new Set();

  /** @param {Cell} cell */
  function within([row, column], all = !onlyUseful.checked) {
    const found = [...items.values()].filter(({ cell, useful }) => cell[0] === row && cell[1] === column && (all || useful));
    return found.sort((one, other) => one.number - other.number);
  }

  /** @type {(from: Source, place: typeof open, key: string) => Promise<void>} */
  async function complete(from, { cell, item }, key) {
    const more = await from.items(cell, item?.number);
    fetched.add(key);
    if (!("absent" in more)) unpack(more).forEach((found, number) => items.has(number) || items.set(number, found));
    if (open.cell === cell) show({ cell, item: item ?? within(cell).at(-1) });
    if (open.cell === cell && "absent" in more) list.prepend(absence(more));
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
    const { name, items: count, said } = cells.at(cell);
    const [listed, missing] = [within(cell), count - within(cell, true).length];
    const sources = item ? [...item.parts, ...item.conditions] : [];
    map.mark(cell, sources.flatMap((number) => items.get(number) ?? []).map((antecedent) => antecedent.cell));
    const key = sources.every((number) => items.has(number)) ? missing > 0 && cell.join() : String(item?.number);
    const awaited = source && key && !fetched.has(key) && complete(source, place, key);
    fill(heading, `${name}: ${said}`);
    fill(
      list,
      missing > 0 && note(awaited ? "Fetching them…" : `Left out of this page: ${figure(missing)} of them.`),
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
  const first = all.findLast(({ useful, start, end }) => useful && !table.states && end - start === words.length)
    ?? all.findLast(({ useful }) => useful) ?? all.at(-1);
  const kept = source?.cell && source.cell[1] < cells.side && source.cell;
  show(kept ? { cell: kept, item: within(kept).at(-1) } : { cell: first?.cell ?? [0, 0], item: first });
  const caption = [
    "Items by start (rows) and end (columns)",
    table.band > 1 ? `, ${table.band} positions to a cell. ` : ". ",
    "A cell’s bar is the share that is useful, and dots mark the antecedents. Arrow keys move, and Enter goes to the items. ",
    saveLink("chart", () => mapPicture(cells, words)),
  ];
  const leftOut = source ? 0 : table.count - items.size;
  return [
    el(
      "div",
      { class: "columns" },
      el("figure", {}, el("div", { class: "scroll" }, map.element), el("figcaption", {}, caption)),
      detail,
    ),
    el("div", { class: "cell" }, heading, el("div", { class: "controls" }, el("label", {}, onlyUseful, " Only useful items")), list),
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
    numberedRules(numbered),
  ];
}
