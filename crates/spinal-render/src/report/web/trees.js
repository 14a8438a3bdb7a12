// The trees of a sentence, or why it has none.

import { paged } from "./controls.js";
import { absence, code, el, figure, note, scroller, swatch } from "./dom.js";
import { markedWords } from "./words.js";

/**
 * @param {string[]} pictures SVG, in which the command has escaped every label
 * @param {boolean} savable whether each gets a link that saves it
 */
export function gallery(pictures, savable) {
  const figures = pictures.map((text) => {
    const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    const title = svg.querySelector("title")?.textContent ?? "";
    const href = savable && `data:image/svg+xml,${encodeURIComponent(text)}`;
    const link = href && el("a", { class: "save", href, download: `${title}.svg` }, `Save the ${title} as SVG`);
    // A wide tree shrinks while it stays legible. Then it scrolls, and starts at its root.
    svg.style.minWidth = `${0.7 * Number(svg.getAttribute("width"))}px`;
    const box = scroller(title, svg);
    requestAnimationFrame(() => {
      const [root, frame] = [svg.querySelector("[text-anchor]") ?? svg, box].map((part) => part.getBoundingClientRect());
      box.scrollLeft = root.left + root.width / 2 - (frame.left + frame.width / 2);
    });
    return el("figure", {}, box, link);
  });
  return el("div", { class: "pictures" }, figures);
}

/**
 * @param {Sentence} sentence
 * @returns {Child}
 */
export function treesSection({ analysis, words }) {
  if ("absent" in analysis) return absence(analysis);
  if ("reasons" in analysis) {
    return [
      el("p", {}, "There is no tree for ", markedWords(words, analysis)),
      el("ul", { class: "lines" }, analysis.reasons.map((reason) => el("li", {}, reason))),
    ];
  }
  const { trees, count, guessed } = analysis;
  const drawn = String(trees.length) === count?.split(" ")[0] ? null : figure(trees.length);
  return [
    el(
      "p",
      {},
      `The sentence has ${count ?? "a derivation"}`,
      drawn && [`, of which the page holds ${drawn} (`, code("--trees"), ")"],
      ". ",
      swatch("warm"),
      "Thick edges are spines",
      trees[0]?.pictures.length > 1 ? ", and in a derivation tree dashed edges are adjunctions." : ".",
    ),
    guessed.length > 0 && note(`Not in the lexicon, so given its defaults: ${guessed.join(", ")}.`),
    paged(trees, 1, (page) => page.map(({ heading, pictures }) => [el("h3", {}, heading), gallery(pictures, true)])),
  ];
}
