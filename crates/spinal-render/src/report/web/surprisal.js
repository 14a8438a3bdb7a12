// How unexpected each word of a sentence is.

import { absence, el, note, ruledTable } from "./dom.js";
import { gallery } from "./trees.js";

/**
 * @param {Surprisal | Absent} surprisal
 * @returns {Child}
 */
export function surprisalSection(surprisal) {
  if ("absent" in surprisal) return absence(surprisal);
  const { verdict, picture, titles, rows } = surprisal;
  return [
    el("p", {}, "A word’s surprisal is minus the binary logarithm of its probability after the words before it. ", `For the whole sentence: ${verdict}.`),
    gallery([picture], true),
    ruledTable("Surprisal by word", titles, rows),
    note("</s> is the end of the sentence. A prefix weighs the sum over all sentences that start with it. The entropy is that of all words that could stand in the place, in bits."),
  ];
}
