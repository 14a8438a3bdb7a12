// The trees of a sentence, or why it has none.

import { paged } from "./controls.js";
import { absence, code, el, figure, note, saveLink, scroller, swatch } from "./dom.js";
import { markedWords } from "./words.js";

/**
 * @param {string[]} pictures SVG, in which the command has escaped every label
 * @param {boolean} savable whether each gets a link that saves it
 */
export function gallery(pictures, savable) {
  const figures = pictures.map((text) => {
    const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    const title = svg.querySelector("title")?.textContent ?? "";
    // A wide tree shrinks while it stays legible. Then it scrolls, and starts at its root.
    const width = Number(svg.getAttribute("width")) / 16;
    Object.assign(svg.style, { width: `${width}rem`, minWidth: `${0.7 * width}rem` });
    const box = scroller(title, svg);
    requestAnimationFrame(() => {
      const [root, frame] = [svg.querySelector("[text-anchor]") ?? svg, box].map((part) => part.getBoundingClientRect());
      box.scrollLeft = root.left + root.width / 2 - (frame.left + frame.width / 2);
    });
    return el("figure", {}, box, savable && saveLink(title, () => text));
  });
  return el("div", { class: "pictures" }, figures);
}

/** @type {(rejection: Rejection, words: string[]) => Child} */
export const whyRejected = (rejection, words) => [
  el("p", {}, "There is no tree for ", markedWords(words, rejection)),
  el("ul", { class: "lines" }, rejection.reasons.map((reason) => el("li", {}, reason))),
];

/** @type {(pictures: string[]) => Child} */
export const edgeKey = (pictures) => {
  /** @param {string} mark */
  const draws = (mark) => pictures.some((picture) => picture.includes(mark));
  return [
    draws('class="bar"') ? "Each bar names its combinator." : [swatch("warm"), "Thick edges are spines."],
    draws('stroke-dasharray="4 3"') && " Dashed edges are adjunctions.",
  ];
};

/** @type {(guessed: string[]) => Child} */
export const guessedWords = (guessed) => guessed.length > 0 && note(`Not in the lexicon, so given its defaults: ${guessed.join(", ")}.`);

/**
 * @param {Sentence} sentence
 * @returns {Child}
 */
export function treesSection({ analysis, words, lattice }) {
  if ("absent" in analysis) return absence(analysis);
  if ("reasons" in analysis) return whyRejected(analysis, words);
  const { trees, count, guessed } = analysis;
  const drawn = String(trees.length) === count?.split(" ")[0] ? null : figure(trees.length);
  return [
    el(
      "p",
      {},
      `The ${lattice ? "lattice" : "sentence"} has ${count ?? "a derivation"}`,
      drawn && [`, of which the page holds ${drawn} (`, code("--trees"), ")"],
      ". ",
      edgeKey(trees[0]?.pictures ?? []),
    ),
    guessedWords(guessed),
    paged(trees, 1, (page) => page.map(({ heading, pictures }) => [el("h3", {}, heading), gallery(pictures, true)])),
  ];
}
