// A sentence with its viable part, its wrong word and how far it was read.

import { counted, el } from "./dom.js";

/**
 * @param {string[]} words
 * @param {{read?: number, viable?: number, wrong?: number | null}} marks
 */
export function markedWords(words, { read, viable = words.length, wrong = null }) {
  const spans = words.map((word, place) => {
    const part = place === wrong ? "wrong" : place < viable ? "viable" : "beyond";
    return el("span", { class: place < (read ?? 0) ? `${part} read` : part }, word);
  });
  const said = [
    words.join(" ") || "the empty sentence",
    wrong !== null && `word ${wrong + 1} is wrong`,
    read !== undefined && `${counted(read, "word")} read`,
  ];
  return el(
    "span",
    { class: "words", role: "img", "aria-label": said.filter(Boolean).join("; ") },
    spans.length ? spans.map((span) => [span, " "]) : "ε",
  );
}
