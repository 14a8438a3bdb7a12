// A table as a triangle of spans: small for choosing a strategy, large for choosing a cell.

import { onKeys } from "./controls.js";
import { counted, el, figure } from "./dom.js";

/** Past this many rows, cells are too small for their numbers. */
const MOST_NUMBERED = 14;

/**
 * The cells of a table's map.
 * @param {Table} table
 * @param {string[]} words
 * @param {number} fullest the most items in any cell of any table, so that all share one scale
 */
export function spanCells({ band, cells }, words, fullest) {
  const side = Math.floor(words.length / band) + 1;
  const counts = new Map(cells.map(([row, column, items, useful]) => [row * side + column, { items, useful }]));
  /** @param {number} place */
  const positions = (place) => {
    const [first, last] = [place * band, Math.min((place + 1) * band - 1, words.length)];
    return first === last ? `${first}` : `${first}–${last}`;
  };
  /** @param {Cell} cell */
  const at = ([row, column]) => {
    const { items, useful } = counts.get(row * side + column) ?? { items: 0, useful: 0 };
    const depth = items && 0.08 + 0.92 * Math.sqrt(items / fullest);
    return { items, useful, depth, name: `from ${positions(row)} to ${positions(column)}` };
  };
  return { side, band, at, places: [...Array(side).keys()] };
}

/** @typedef {ReturnType<typeof spanCells>} SpanCells */

/** @param {SpanCells} cells */
export function thumbnail({ side, at, places }) {
  /** @type {(tag: string, attributes: Record<string, string | number>) => Element} */
  const shape = (tag, attributes) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
    return element;
  };
  const svg = shape("svg", { class: "thumbnail", viewBox: `0 0 ${side} ${side}`, "aria-hidden": "true" });
  for (const y of places) {
    for (const x of places.slice(y)) {
      const { depth } = at([y, x]);
      svg.append(shape("rect", { x, y, width: 0.9, height: 0.9, ...(depth ? { opacity: depth } : { class: "empty" }) }));
    }
  }
  return svg;
}

/**
 * The large map. It is one stop for Tab; arrows move within it, and open the cell that they reach.
 * @param {SpanCells} cells
 * @param {string[]} words
 * @param {{open: (cell: Cell) => void, enter: () => void}} actions
 */
export function spanMap({ side, band, at, places }, words, { open, enter }) {
  const fine = side > MOST_NUMBERED;
  const short = new Intl.NumberFormat("en", { notation: "compact" });
  /** @type {Cell} */
  let current = [0, 0];
  /** @type {(row: number, column: number) => void} */
  const move = (row, column) => {
    if (row < 0 || row > column || column >= side) return;
    open([row, column]);
    grid[row][column].focus();
  };
  const grid = places.map((row) =>
    places.map((column) => {
      if (column < row) return el("td");
      const { items, useful, depth, name } = at([row, column]);
      const label = `${name}: ${counted(items, "item")}, ${figure(useful)} useful`;
      // Neither ink nor paper is legible on the middle shades, so numbered cells skip them.
      const deep = depth > 0.6;
      const shade = fine ? depth : deep ? 0.5 + depth / 2 : depth * 0.75;
      const looks = { class: deep ? "deep" : null, style: `--depth: ${100 * shade}%`, title: label };
      const cell = { ...looks, "aria-label": label, tabindex: -1, click: () => move(row, column) };
      return el("td", cell, !fine && items > 0 && short.format(items));
    }),
  );
  const tick = (/** @type {number} */ place) => (fine && place % 4 ? "" : String(place * band));
  const heads = places.map((column) =>
    el("th", { scope: "col" }, !fine && column > 0 && el("i", { title: words[column - 1] }, words[column - 1]), tick(column)),
  );
  const size = `--side: ${Math.min(2.9, (fine ? 27 : 28) / side).toFixed(2)}rem`;
  const element = el(
    "table",
    { class: fine ? "map fine" : "map", role: "grid", "aria-label": "Items by span", style: size },
    el("thead", {}, el("tr", {}, el("td", { style: "height: 0; min-width: 0" }), heads)),
    el("tbody", {}, grid.map((cells, row) => el("tr", {}, el("th", { scope: "row" }, tick(row)), cells))),
  );
  onKeys(element, {
    ArrowUp: () => move(current[0] - 1, current[1]),
    ArrowDown: () => move(current[0] + 1, current[1]),
    ArrowLeft: () => move(current[0], current[1] - 1),
    ArrowRight: () => move(current[0], current[1] + 1),
    Home: () => move(current[0], current[0]),
    End: () => move(current[0], side - 1),
    Enter: enter,
    " ": enter,
  });
  /**
   * @param {Cell} cell the open one
   * @param {Cell[]} sources those of the open item's antecedents
   */
  function mark(cell, sources) {
    grid[current[0]][current[1]].removeAttribute("aria-selected");
    grid[current[0]][current[1]].tabIndex = -1;
    current = cell;
    grid[cell[0]][cell[1]].setAttribute("aria-selected", "true");
    grid[cell[0]][cell[1]].tabIndex = 0;
    element.querySelectorAll(".source").forEach((old) => old.classList.remove("source"));
    sources.forEach(([row, column]) => grid[row][column].classList.add("source"));
  }
  return { element, mark };
}
