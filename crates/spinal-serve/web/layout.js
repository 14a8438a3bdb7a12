// Tabs, the divider between the panes, notices, and the reader's choice of theme and size.

import { menu, onKeys } from "/report/controls.js";
import { el, fill, slot } from "/report/dom.js";

/** Storage may be full or turned off, which must stop nothing. */
export const stored = {
  /** @type {(key: string, place?: "localStorage" | "sessionStorage") => any} */
  get(key, place = "localStorage") {
    try {
      return JSON.parse(window[place].getItem(`spinal ${key}`) ?? "null");
    } catch {
      return null;
    }
  },
  /** @type {(key: string, value: unknown, place?: "localStorage" | "sessionStorage") => boolean} */
  set(key, value, place = "localStorage") {
    try {
      if (value === null) window[place].removeItem(`spinal ${key}`);
      else window[place].setItem(`spinal ${key}`, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
  keys() {
    try {
      return Object.keys(localStorage).flatMap((key) => (key.startsWith("spinal ") ? [key.slice("spinal ".length)] : []));
    } catch {
      return [];
    }
  },
};

/**
 * One stop for Tab, in which arrows move and choose.
 * @param {string} label
 * @param {Record<string, string>} titles by name
 * @param {(name: string) => void} choose
 */
export function tabs(label, titles, choose) {
  const buttons = new Map(Object.entries(titles).map(([name, title]) => [name, el("button", { role: "tab", click: () => choose(name) }, title)]));
  const element = el("div", { role: "tablist", "aria-label": label }, [...buttons.values()]);
  /** @param {(place: number) => number} move */
  const step = (move) => () => {
    const shown = [...buttons.values()].filter((button) => !button.hidden);
    const next = shown.at(move(shown.findIndex((button) => button.tabIndex === 0)) % shown.length);
    next?.click();
    next?.focus();
  };
  onKeys(element, { ArrowLeft: step((place) => place - 1), ArrowRight: step((place) => place + 1), Home: step(() => 0), End: step(() => -1) });
  /** @type {(chosen: string, offered?: (name: string) => boolean) => void} */
  const show = (chosen, offered = () => true) =>
    buttons.forEach((button, name) => {
      button.ariaSelected = String(name === chosen);
      button.tabIndex = name === chosen ? 0 : -1;
      button.hidden = !offered(name);
    });
  return { element, show, buttons };
}

/** @type {Map<string, Element>} */
const notices = new Map();

/**
 * Shows a line under the top bar, or with no content takes away the one on this topic.
 * @param {string} topic
 * @param {Child[]} content
 */
export function notice(topic, ...content) {
  const [old, line] = [notices.get(topic), el("p", {}, content)];
  if (old?.textContent === line.textContent) return;
  old?.remove();
  notices.delete(topic);
  if (content.length) slot("#notice").append(notices.set(topic, line).get(topic) ?? "");
}

/** @type {(topic: string, ...content: Child[]) => void} */
export const dismissible = (topic, ...content) => notice(topic, content, el("button", { click: () => notice(topic) }, "Dismiss"));

function divider() {
  const handle = slot("#divider");
  /** @param {number} share of the window's width, in percent */
  const move = (share) => {
    handle.ariaValueNow = String(Math.round(Math.min(Math.max(share, 18), 70)));
    document.body.style.setProperty("--inputs", `${handle.ariaValueNow}%`);
    stored.set("divider", Number(handle.ariaValueNow));
  };
  const by = (/** @type {number} */ step) => () => move(Number(handle.ariaValueNow) + step);
  onKeys(handle, { ArrowLeft: by(-3), ArrowRight: by(3) });
  handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
  handle.addEventListener("pointermove", (event) => handle.hasPointerCapture(event.pointerId) && move((100 * event.clientX) / innerWidth));
  move(stored.get("divider") ?? 36);
}

/** @type {(label: string, key: string, options: string[]) => Child} */
function setting(label, key, options) {
  const choose = (/** @type {number} */ place) => stored.set(key, (document.documentElement.dataset[key] = options[place]));
  const place = Math.max(options.indexOf(stored.get(key)), 0);
  choose(place);
  return menu(label, options, place, choose);
}

export function arrange() {
  divider();
  fill(slot("#settings"), setting("Theme", "theme", ["system", "light", "dark"]), setting("Size", "size", ["laptop", "projector"]));
}
