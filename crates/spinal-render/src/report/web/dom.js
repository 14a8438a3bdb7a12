// Elements, made so that a string is always text and never markup.

/**
 * An attribute that is a function listens to the event of that name, and one that is null is left off.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | null | (() => void)>} attributes
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== null) element.setAttribute(name, String(value));
  }
  fill(element, children);
  return element;
}

/**
 * @param {Element} element
 * @param {Child[]} children what it holds from now on
 */
export function fill(element, ...children) {
  const fragment = document.createDocumentFragment();
  /** @param {Child} child */
  const add = (child) => (Array.isArray(child) ? child.forEach(add) : child && fragment.append(child));
  add(children);
  element.replaceChildren(fragment);
}

export const figure = new Intl.NumberFormat("en").format;

/**
 * @param {number} number
 * @param {string} noun
 */
export const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @param {Child[]} children */
export const note = (...children) => el("p", { class: "note" }, children);

/** @param {string} text */
export const code = (text) => el("code", {}, text);

/** @param {string} colour the class that gives it */
export const swatch = (colour) => el("span", { class: `swatch ${colour}` });

/**
 * A link that saves a picture, which is drawn only when it is wanted.
 * @param {string} title
 * @param {() => string} draw gives SVG
 */
export function saveLink(title, draw) {
  const prepare = () => link.setAttribute("href", `data:image/svg+xml,${encodeURIComponent(draw())}`);
  const attributes = { class: "save", href: "#", download: `${title}.svg`, click: prepare, pointerdown: prepare };
  /** @type {HTMLAnchorElement} */
  const link = el("a", attributes, `Save the ${title} as SVG`);
  return link;
}

/** @param {string} selector of a part of the template */
export const slot = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/**
 * Says in its place why a part is missing. What stands in backticks is a command.
 * @param {Absent} part
 * @param {string} [strategy] whose part it is
 */
export function absence({ absent }, strategy) {
  const text = strategy && !absent.startsWith(strategy) ? `${strategy}: ${absent}` : absent;
  const pieces = text.split("`").map((piece, place) => (place % 2 ? code(piece) : piece));
  return el("p", { class: strategy ? "absent name" : "absent" }, pieces, ".");
}

/**
 * A box that scrolls if it must, also by keyboard.
 * @param {string} label
 * @param {Child} content
 */
export const scroller = (label, content) =>
  el("div", { class: "scroll", role: "group", "aria-label": label, tabindex: 0 }, content);

/**
 * A ruled table whose first column heads the rows. An absent part fills the rest of its row.
 * @param {string} label
 * @param {string[]} titles one that starts with `>` heads a column of numbers
 * @param {(Child[] | [Child, Absent])[]} rows
 */
export function ruledTable(label, titles, rows) {
  /** @param {number} column */
  const kind = (column) => (titles[column].startsWith(">") ? "number" : null);
  /** @type {(content: Child | Absent, column: number) => Child} */
  const cell = (content, column) =>
    content instanceof Object && "absent" in content
      ? el("td", { class: "absent", colspan: titles.length - column }, content.absent)
      : el(column ? "td" : "th", { class: kind(column), scope: column ? null : "row" }, content);
  const head = titles.map((title, column) => el("th", { class: kind(column), scope: "col" }, title.replace(/^>/, "")));
  const body = rows.map((row) => el("tr", {}, row.map(cell)));
  return scroller(label, el("table", { class: "ruled" }, el("thead", {}, el("tr", {}, head)), el("tbody", {}, body)));
}
