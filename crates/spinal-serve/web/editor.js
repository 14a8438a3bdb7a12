// A text box with colours, line numbers and marks.
//
// It is the browser's own box, so undo, input methods and screen readers work as everywhere. Its
// text is transparent, and lies exactly over a coloured copy, of which only changed lines are redrawn.

import { el, fill } from "/report/dom.js";
import { highlighter } from "./highlight.js";

/**
 * @param {string} label
 * @param {string} language
 * @param {{edited: (text: string) => void, moved?: (line: number) => void}} listeners
 */
export function editor(label, language, { edited, moved }) {
  const coloured = highlighter(language);
  const copy = el("div", { class: "copy", "aria-hidden": "true" });
  const plain = { spellcheck: "false", autocapitalize: "off", autocomplete: "off", autocorrect: "off" };
  const box = el("textarea", { "aria-label": label, rows: 1, ...plain });
  const element = el("div", { class: `editor ${language}` }, el("div", { class: "sheet" }, copy, box));
  /** @type {string[]} */
  let lines = [];
  /** @type {Map<Element, {line: string, key: string}>} the marked rows, each with its text and its mark as JSON */
  let marked = new Map();

  /** @type {(row: Element, line: string, mark?: Mark) => void} */
  function draw(row, line, mark) {
    const { from = 0, to = 0 } = mark ?? {};
    const text = from < to ? [coloured(line.slice(0, from)), el("u", {}, line.slice(from, to)), coloured(line.slice(to))] : coloured(line);
    fill(row, text, mark && [el("b", { class: "sign" }, mark.sign), el("i", { class: "remark" }, mark.text)]);
    row.setAttribute("data-mark", mark?.kind ?? "");
  }

  function redraw() {
    const now = box.value.split("\n");
    let [same, tail] = [0, 0];
    const most = Math.min(now.length, lines.length);
    while (same < most && now[same] === lines[same]) same += 1;
    while (same + tail < most && now.at(-1 - tail) === lines.at(-1 - tail)) tail += 1;
    [...copy.children].slice(same, lines.length - tail).forEach((row) => row.remove());
    const rows = document.createDocumentFragment();
    now.slice(same, now.length - tail).forEach((line) => draw(rows.appendChild(el("div")), line));
    copy.insertBefore(rows, copy.children[same] ?? null);
    element.style.setProperty("--digits", String(Math.max(2, String(now.length).length)));
    lines = now;
    box.scrollTop = 0;
  }

  const startOf = (/** @type {number} */ number) => lines.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
  const caretLine = () => box.value.slice(0, box.selectionStart).split("\n").length;
  const tellLine = () => moved?.(caretLine());
  // A list of faults that grows must not cover the line that is being typed.
  new ResizeObserver(() => document.activeElement === box && copy.children[caretLine() - 1]?.scrollIntoView({ block: "nearest" })).observe(element);
  box.addEventListener("input", () => {
    redraw();
    tellLine();
    edited(box.value);
  });
  document.addEventListener("selectionchange", () => document.activeElement === box && tellLine());
  redraw();

  return {
    element,
    box,
    /** @param {string} text */
    set(text) {
      if (text === box.value) return;
      box.value = text;
      box.setSelectionRange(0, 0);
      this.mark(new Map());
      redraw();
      // A long opening comment would fill a small box.
      const start = /** @type {HTMLElement | undefined} */ (copy.children[lines.findIndex((line) => /^\s*[^\s#/]/.test(line))])?.offsetTop ?? 0;
      element.scrollTop = start > 0.6 * element.clientHeight ? start - 0.2 * element.clientHeight : 0;
    },
    /** @param {Map<number, Mark>} marks by line, from 1; they replace the others */
    mark(marks) {
      const old = marked;
      marked = new Map();
      for (const [number, mark] of marks) {
        const [row, line, key] = [copy.children[number - 1], lines[number - 1], JSON.stringify(mark)];
        if (!row) continue;
        if (old.get(row)?.key !== key) draw(row, line, mark);
        marked.set(row, { line, key });
      }
      old.forEach(({ line }, row) => marked.has(row) || draw(row, line));
    },
    /** @param {number} number the line that stands out */
    choose(number) {
      const row = copy.children[number - 1];
      if (row?.classList.contains("chosen")) return;
      copy.querySelector(".chosen")?.classList.remove("chosen");
      row?.classList.add("chosen");
      // So that to reach the box by keyboard chooses no other line.
      if (document.activeElement !== box) box.setSelectionRange(startOf(number), startOf(number));
      if (!(row instanceof HTMLElement) || document.activeElement === box) return;
      element.scrollTop = row.offsetTop + row.offsetHeight < element.clientHeight ? 0 : row.offsetTop - element.clientHeight / 2;
    },
    /** @type {(number: number, column: number) => void} */
    goTo(number, column) {
      box.setSelectionRange(startOf(number) + column, startOf(number) + column);
      box.focus({ preventScroll: true });
      copy.children[number - 1]?.scrollIntoView({ block: "center" });
    },
    /** @param {number} number */
    line: (number) => lines[number - 1] ?? "",
  };
}
