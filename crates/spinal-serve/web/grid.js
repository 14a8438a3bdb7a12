// The strategies as a grid: the paper's nine, its other six beside them, and then the rest.

import { el, figure, fill, slot, swatch } from "/report/dom.js";
import { track } from "/report/strategies.js";

const WAYS = [["bu", "bottom-up"], ["td", "top-down"], ["earley", "Earley"]];
/** Each column's automaton and strategy for indices. The row is that for nonterminals. */
const COLUMNS = [["u", "bu"], ["u", "td"], ["u", "earley"], ["l", "td"], ["r", "bu"]];
const ROWS = WAYS.map(([row]) => COLUMNS.map(([automaton, column]) => `${automaton}-${row}-${column}`));
/** It may take exponential time, and has no items to show, so it is run only when it is chosen. */
export const ON_DEMAND = "lr-backtrack";
const wayName = (/** @type {string} */ way) => WAYS.find(([short]) => short === way)?.[1];

const sizeOf = (/** @type {Outcome | Absent | undefined} */ outcome) => (outcome && "size" in outcome ? outcome.size : null);

/** @type {(outcome: Outcome | Absent | undefined, summary: Outcome | Absent | null) => boolean} */
export const disagrees = (outcome, summary) =>
  Boolean(outcome && summary && "size" in outcome && "size" in summary && !outcome.restricted && outcome.derivations !== summary.derivations);

/** @param {(strategy: string) => void} choose */
export function strategyGrid(choose) {
  /** @type {Map<string, {input: HTMLInputElement, face: HTMLElement, label: HTMLElement, drawn: string}>} */
  const tiles = new Map();
  let laidOut = "";

  /** @type {(name: string, isOwn: boolean, isNamed: boolean) => Child} */
  function tile(name, isOwn, isNamed) {
    const [input, face] = [el("input", { type: "radio", name: "strategy", value: name, change: () => choose(name) }), el("span", { class: "face" })];
    const label = el("label", { class: isOwn ? "tile own" : "tile", "data-strategy": name }, input, isNamed && el("span", { class: "name" }, name), face);
    tiles.set(name, { input, face, label, drawn: "" });
    return label;
  }

  /** @type {(names: string[], own: string[]) => void} */
  function layOut(names, own) {
    tiles.clear();
    const head = el("tr", {}, el("td", { class: "axes" }, "symbols ↓"), COLUMNS.map(([, way]) => el("th", {}, wayName(way))));
    const kinds = el("tr", { class: "kinds" }, el("td", { class: "axes" }, "indices →"), el("th", { colspan: 3 }, "U-LIA"), el("th", {}, "L-LIA"), el("th", {}, "R-LIA"));
    const rows = ROWS.map((row, place) => el("tr", {}, el("th", {}, WAYS[place][1]), row.map((name) => el("td", {}, tile(name, own.includes(name), false)))));
    const others = names.filter((name) => !tiles.has(name)).map((name) => tile(name, own.includes(name), true));
    const key = el("span", { class: "key" }, "items: ", swatch("strong"), "useful ", swatch("weak"), "rest");
    fill(slot("#grid"), el("table", { role: "presentation" }, el("thead", {}, kinds, head), el("tbody", {}, rows)), el("div", { class: "others" }, key, others));
  }

  // Radio buttons know only one direction.
  slot("#grid").addEventListener("keydown", (event) => {
    const [step, name] = [{ ArrowUp: -1, ArrowDown: 1 }[event.key], /** @type {HTMLInputElement} */ (event.target).value];
    const row = ROWS.findIndex((names) => names.includes(name));
    if (!step || row < 0) return;
    event.preventDefault();
    const next = tiles.get(ROWS[row + step]?.[ROWS[row].indexOf(name)])?.input;
    next?.focus();
    next?.click();
  });

  /**
   * @param {Pick<Scene, "sound" | "input" | "strategy" | "strategies" | "summary" | "outcomes">} scene
   * @param {Outcomes} earlier those that are shown, faintly, until new ones come
   * @param {Outcomes | undefined} before those before the last edit
   */
  return function show({ sound, input, strategy, strategies, summary, outcomes }, earlier, before) {
    const own = sound.own.map((named) => named.strategy);
    if (laidOut !== (laidOut = JSON.stringify([strategies, own]))) layOut(strategies, own);
    const isRun = (/** @type {string} */ name) => input && (name !== ON_DEMAND || name === strategy);
    const shown = (/** @type {string} */ name) => (isRun(name) ? (outcomes.get(name) ?? earlier.get(name)) : undefined);
    const largest = Math.max(1, ...strategies.map((name) => sizeOf(shown(name))?.items ?? 0));
    for (const [name, parts] of tiles) {
      const [outcome, size, old] = [shown(name), sizeOf(shown(name)), sizeOf(before?.get(name))];
      const [change, isWrong] = [size && old ? size.items - old.items : 0, disagrees(outcomes.get(name), summary)];
      const told = !outcome ? "not run" : "absent" in outcome ? outcome.absent : outcome.verdict;
      const counts = size ? `; ${figure(size.items)} items, ${size.share} useful` : "";
      const said = `${name}${own.includes(name) ? ", from your schema" : ""}: ${isWrong ? "disagrees: " : ""}${told}${counts}`;
      parts.input.checked = name === strategy;
      parts.label.classList.toggle("stale", Boolean(outcome) && !outcomes.has(name));
      if (parts.drawn === (parts.drawn = [said, change, largest, Boolean(isRun(name))].join())) continue;
      parts.input.ariaLabel = parts.label.title = change ? `${said}; ${figure(Math.abs(change))} ${change > 0 ? "more" : "fewer"} than before the last edit` : said;
      const lack = !outcome ? "…" : "absent" in outcome ? (outcome.absent.startsWith("stopped") ? "stopped" : "n/a") : "no table";
      const useful = size?.useful ?? 0;
      fill(
        parts.face,
        size ? el("b", {}, figure(size.items)) : el("i", {}, isRun(name) ? lack : "not run"),
        isWrong ? el("strong", { class: "bad" }, "≠") : change !== 0 && el("small", {}, `${change > 0 ? "+" : "−"}${figure(Math.abs(change))}`),
        track([["strong", useful], ["weak", (size?.items ?? 0) - useful]], largest),
      );
    }
  };
}
