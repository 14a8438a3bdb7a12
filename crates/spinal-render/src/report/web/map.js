// A table as a triangle of spans: small for choosing a strategy, large for choosing a cell.

import { onKeys } from "./controls.js";
import { counted, el, figure } from "./dom.js";

/** Past this many rows, cells are too small for their numbers. */
const MOST_NUMBERED = 14;

const short = new Intl.NumberFormat("en", { notation: "compact" });

/**
 * The cells of a map.
 * @template Look
 * @param {{band: number, cells: [number, number, number, number][], states?: number[] | null}} map
 * @param {string[]} words
 * @param {(one: number, other: number) => Look} look of a cell with these two counts
 */
export function spans({ band, cells, states }, words, look) {
  const end = states ? states.length - 1 : words.length;
  const side = Math.floor(end / band) + 1;
  const named = (/** @type {number} */ position) => String(states?.[position] ?? position);
  // On a cycle of a lattice, an item may end before it starts.
  const square = cells.some(([row, column]) => row > column);
  const counts = new Map(cells.map(([row, column, one, other]) => [row * side + column, [one, other]]));
  /** @param {number} place */
  const positions = (place) => {
    const [first, last] = [place * band, Math.min((place + 1) * band - 1, end)];
    if (states) return states.slice(first, last + 1).join("/");
    return first === last ? `${first}` : `${first}–${last}`;
  };
  /** @param {Cell} cell */
  const at = ([row, column]) => {
    const [one, other] = counts.get(row * side + column) ?? [0, 0];
    return { ...look(one, other), name: `from ${positions(row)} to ${positions(column)}` };
  };
  return { side, band, at, named, square, worded: !states, places: [...Array(side).keys()] };
}

/** @type {(count: number, fullest: number) => number} */
export const depthOf = (count, fullest) => count && 0.08 + 0.92 * Math.sqrt(count / fullest);

/**
 * The cells of a table's map.
 * @param {Table} table
 * @param {string[]} words
 * @param {number} fullest the most items in any cell of any table, so that all share one scale
 */
export const spanCells = (table, words, fullest) =>
  spans(table, words, (items, useful) => ({
    items,
    depth: depthOf(items, fullest),
    share: useful && useful / items,
    kind: useful ? "useful" : "useless",
    text: items ? short.format(items) : "",
    said: `${counted(items, "item")}, ${figure(useful)} useful`,
  }));

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => Element} */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
  element.append(...children);
  return element;
}

/** @param {SpanCells} cells */
export function thumbnail({ side, at, square, places }) {
  const svg = shape("svg", { class: "thumbnail", viewBox: `0 0 ${side} ${side}`, "aria-hidden": "true" });
  for (const y of places) {
    for (const x of places.slice(square ? 0 : y)) {
      const { depth } = at([y, x]);
      svg.append(shape("rect", { x, y, width: 0.9, height: 0.9, ...(depth ? { opacity: depth } : { class: "empty" }) }));
    }
  }
  return svg;
}

/**
 * A table's map as an SVG file, for white paper.
 * @param {SpanCells} cells
 * @param {string[]} words
 */
export function mapPicture({ side, band, at, named, square, worded, places }, words) {
  const labels = band === 1 && worded ? ["", ...words] : [];
  const step = Math.min(Math.max(40, ...labels.map((word) => 8 * word.length)), 96);
  const [left, top] = [36, 44];
  const [width, height] = [left + side * step + 8, top + side * 40 + 8];
  const frame = { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": "serif", "font-size": 13, "text-anchor": "middle" };
  const svg = shape("svg", frame, shape("title", {}, "Items by span"), shape("rect", { width, height, fill: "white" }));
  for (const row of places) {
    const [y, middle, tick] = [top + row * 40, left + (row + 0.5) * step - 1, named(row * band)];
    svg.append(shape("text", { x: middle, y: 18, "font-style": "italic" }, labels[row] ?? ""));
    svg.append(shape("text", { x: middle, y: 37 }, tick), shape("text", { x: 18, y: y + 24 }, tick));
    for (const column of places.slice(square ? 0 : row)) {
      const [{ depth, share, text }, x] = [at([row, column]), left + column * step];
      const paint = { fill: share ? "#1f5582" : "#66625a", opacity: (0.06 + 0.5 * depth).toFixed(2) };
      svg.append(shape("rect", { x, y, width: step - 2, height: 38, ...paint }));
      if (text) svg.append(shape("text", { x: x + step / 2 - 1, y: y + 22 }, text));
      if (share) svg.append(shape("rect", { x, y: y + 34, width: ((step - 2) * share).toFixed(1), height: 4 }));
    }
  }
  return new XMLSerializer().serializeToString(svg);
}

/**
 * The large map. It is one stop for Tab; arrows move within it, and open the cell that they reach.
 * @param {SpanCells} cells
 * @param {string[]} words
 * @param {{open: (cell: Cell) => void, enter: () => void}} actions
 */
export function spanMap({ side, band, at, named, square, worded, places }, words, { open, enter }) {
  const fine = side > MOST_NUMBERED;
  /** @type {Cell} */
  let current = [0, 0];
  /** @type {(row: number, column: number) => void} */
  const move = (row, column) => {
    if (Math.min(row, column) < 0 || (row > column && !square) || Math.max(row, column) >= side) return;
    open([row, column]);
    grid[row][column].focus();
  };
  const grid = places.map((row) =>
    places.map((column) => {
      if (column < row && !square) return el("td");
      const { depth, share, kind, text, said, name } = at([row, column]);
      const label = `${name}: ${said}`;
      // Neither ink nor paper is legible on the middle shades, so numbered cells skip them.
      const deep = depth > 0.6;
      const shade = fine ? depth : deep ? 0.5 + depth / 2 : depth * 0.75;
      const looks = { class: deep ? `${kind} deep` : kind, style: `--depth: ${100 * shade}%; --share: ${100 * share}%`, title: label };
      const cell = { ...looks, "aria-label": label, tabindex: -1, click: () => move(row, column) };
      return el("td", cell, !fine && text);
    }),
  );
  const tick = (/** @type {number} */ place) => (fine && place % 4 ? "" : named(place * band));
  const heads = places.map((column) =>
    el("th", { scope: "col" }, worded && !fine && column > 0 && el("i", { title: words[column - 1] }, words[column - 1]), tick(column)),
  );
  const element = el(
    "table",
    { class: fine ? "map fine" : "map", role: "grid", "aria-label": "Items by span", style: `--rows: ${side}` },
    el("thead", {}, el("tr", {}, el("td", { style: "height: 0; min-width: 0" }), heads)),
    el("tbody", {}, grid.map((cells, row) => el("tr", {}, el("th", { scope: "row" }, tick(row)), cells))),
  );
  onKeys(element, {
    ArrowUp: () => move(current[0] - 1, current[1]),
    ArrowDown: () => move(current[0] + 1, current[1]),
    ArrowLeft: () => move(current[0], current[1] - 1),
    ArrowRight: () => move(current[0], current[1] + 1),
    Home: () => move(current[0], square ? 0 : current[0]),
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
