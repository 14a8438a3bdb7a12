// The controls that several sections use.

import { el, figure, fill } from "./dom.js";

/**
 * A labelled menu.
 * @param {string} label
 * @param {string[]} options
 * @param {number} chosen
 * @param {(place: number) => void} choose
 */
export function menu(label, options, chosen, choose) {
  const select = el("select", { "aria-label": label }, options.map((option) => el("option", {}, option)));
  select.selectedIndex = chosen;
  select.addEventListener("change", () => choose(select.selectedIndex));
  return el("label", {}, `${label} `, select);
}

/**
 * Buttons for the first, previous, next and last of some places. At an end they keep the focus.
 * @param {string} noun what a place is
 * @param {number} count
 * @param {(place: number) => void} show
 */
export function pacer(noun, count, show) {
  let current = 0;
  /** @type {[string, string, () => number][]} */
  const moves = [
    ["«", "First", () => 0],
    ["‹", "Previous", () => Math.max(current - 1, 0)],
    ["›", "Next", () => Math.min(current + 1, count - 1)],
    ["»", "Last", () => count - 1],
  ];
  const buttons = moves.map(([sign, name, target]) =>
    el("button", { "aria-label": `${name} ${noun}`, click: () => go(target()) }, sign),
  );
  /** @param {number} place */
  function go(place) {
    current = place;
    moves.forEach(([, , target], move) => buttons[move].setAttribute("aria-disabled", String(target() === place)));
    show(place);
  }
  return { buttons, go };
}

/**
 * A long list, one page at a time.
 * @template Entry
 * @param {Entry[]} entries
 * @param {number} size the entries on a page
 * @param {(page: Entry[], first: number) => Child} draw
 * @param {number} [wanted] the entry whose page comes first
 */
export function paged(entries, size, draw, wanted = 0) {
  const [page, range] = [el("div"), el("span", { class: "note", role: "status" })];
  const { buttons, go } = pacer("page", Math.ceil(entries.length / size), (place) => {
    const [first, end] = [place * size, Math.min((place + 1) * size, entries.length)];
    fill(page, draw(entries.slice(first, end), first));
    fill(range, end > first + 1 && `${figure(first + 1)}–`, `${figure(end)} of ${figure(entries.length)}`);
  });
  go(Math.floor(wanted / size));
  return el("div", {}, entries.length > size && el("div", { class: "controls" }, buttons, range), page);
}

/**
 * Handles the keys that `actions` names, and leaves the browser its own shortcuts.
 * @param {HTMLElement} element
 * @param {Record<string, () => void>} actions
 */
export function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  });
}
