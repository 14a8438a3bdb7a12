// The strategies side by side: a table, and charts of items and time.

import { code, el, figure, note, ruledTable, swatch } from "./dom.js";

/**
 * One bar made of segments.
 * @param {[colour: string, size: number][]} segments
 * @param {number} full the size that fills the width
 */
export function track(segments, full) {
  const width = (/** @type {number} */ size) => `width: ${full ? (100 * size) / full : 0}%`;
  return el("div", { class: "track" }, segments.map(([colour, size]) => el("span", { class: colour, style: width(size) })));
}

/**
 * @param {{name: string, value: string, segments: [string, number][]}[]} bars
 * @param {Child} caption
 */
function barChart(bars, caption) {
  const longest = Math.max(...bars.map(({ segments }) => segments.reduce((sum, [, size]) => sum + size, 0)));
  const rows = bars.map(({ name, value, segments }) => [
    el("span", {}, name),
    track(segments, longest),
    el("span", { class: "value" }, value),
  ]);
  return el("figure", {}, el("div", { class: "chart" }, rows), el("figcaption", {}, caption));
}

/** @param {Result} result */
function resultCells({ accepted, derivations, read, size, ms }) {
  const sizes = size ? [...[size.call, size.return, size.items].map(figure), size.share] : ["–", "–", "–", "–"];
  return [accepted ? "yes" : "no", derivations ?? "–", read === null ? "–" : figure(read), ...sizes, ms];
}

/**
 * @param {ReportData} report
 * @param {Sentence} sentence
 * @returns {Child}
 */
export function strategiesSection({ strategies, grammar }, { results }) {
  const rows = results.map((result, place) => {
    const name = el("span", { title: strategies[place].description }, strategies[place].name);
    return "absent" in result ? /** @type {[Child, Absent]} */ ([name, result]) : [name, ...resultCells(result)];
  });
  /** @param {(result: Result) => {value: string, segments: [string, number][]}} bar */
  const bars = (bar) =>
    results.map((result, place) => ({
      name: strategies[place].name,
      ...("absent" in result ? { value: "stopped", segments: [] } : bar(result)),
    }));
  const items = bars(({ size }) => {
    if (!size) return { value: "no table", segments: [] };
    const useful = size.useful ?? 0;
    return { value: figure(size.items), segments: [["strong", useful], ["weak", size.items - useful]] };
  });
  const times = bars(({ ms }) => ({ value: ms, segments: [["strong", Number(ms)]] }));
  const titles = ["strategy", "accepted", ">derivations", ">read", ">call", ">return", ">items", ">useful", ">ms"];
  return [
    ruledTable("Results", titles, rows),
    grammar.lexicalised && note("The number of words read is relative to the part of the grammar that the sentence selects."),
    strategies.some(({ restricted }) => restricted) &&
      note("Under ", code("--restrict"), ", single-wrap finds only derivations with at most one wrapping on each spine."),
    el(
      "div",
      { class: "columns" },
      barChart(items, ["Items: ", swatch("strong"), "useful, that is in a derivation, and ", swatch("weak"), "the rest."]),
      barChart(times, "Milliseconds to the verdict and the count, from a single run."),
    ),
  ];
}
