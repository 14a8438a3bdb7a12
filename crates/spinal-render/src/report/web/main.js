// Reads the data, and draws the sections for the chosen sentence.

import { menu } from "./controls.js";
import { differenceSection } from "./difference.js";
import { el, fill, note, slot } from "./dom.js";
import { grammarSection } from "./grammar.js";
import { prefixSection } from "./prefix.js";
import { runSection } from "./run.js";
import { strategiesSection } from "./strategies.js";
import { surprisalSection } from "./surprisal.js";
import { tablesSection } from "./tables.js";
import { treesSection } from "./trees.js";
import { markedWords } from "./words.js";

/** @type {ReportData} */
const data = JSON.parse(slot("#data").textContent ?? "");
/** The places of the strategies, with those that have a map for the first sentence before the others. */
const candidates = data.sentences[0].results
  .map((result, place) => ({ place, mapless: "absent" in result || "absent" in result.table }))
  .sort((one, other) => Number(one.mapless) - Number(other.mapless));
const usual = (candidates.find(({ place, mapless }) => !mapless && data.strategies[place].name === data.usual) ?? candidates[0]).place;
const rival = candidates.find(({ place }) => place !== usual)?.place ?? usual;
/** The reader's choices of strategy, which outlast a change of sentence. */
const chosen = { table: usual, run: usual, sides: [Math.min(usual, rival), Math.max(usual, rival)] };

/**
 * @param {Sentence} sentence
 * @returns {Child}
 */
function titleBlock({ words, text, analysis, verdict, agreed, results }) {
  const LONGEST_IN_FULL = 40;
  const finished = results.filter((result) => !("absent" in result)).length;
  const agreement = agreed && finished > 0 && results.length > 1 && `; ${finished} of ${results.length} strategies agree`;
  const shown = words.length > LONGEST_IN_FULL ? markedWords([text], {}) : markedWords(words, "reasons" in analysis ? analysis : {});
  return [
    note(["spinal", data.version, "report", ...data.switches].join(" ")),
    el("h1", {}, data.grammar.name),
    el("p", {}, shown),
    el("p", { class: agreed && finished === results.length ? "verdict" : "verdict bad" }, verdict, agreement),
  ];
}

/** @param {number} place */
function showSentence(place) {
  const sentence = data.sentences[place];
  fill(slot("#title"), titleBlock(sentence));
  fill(slot("#grammar > div"), grammarSection(data.grammar, sentence));
  fill(slot("#strategies > div"), strategiesSection(data, sentence));
  fill(slot("#tables > div"), tablesSection(data, sentence, chosen));
  fill(slot("#difference > div"), differenceSection(data, sentence, chosen));
  fill(slot("#run > div"), runSection(data, sentence, chosen));
  fill(slot("#trees > div"), treesSection(sentence));
  if (sentence.surprisal) fill(slot("#surprisal > div"), surprisalSection(sentence.surprisal));
}

const THEMES = ["system", "light", "dark"];
const sentenceNames = data.sentences.map(({ text, verdict }) => `${text} (${verdict.split(",")[0]})`);
fill(
  slot("#settings"),
  data.sentences.length > 1 && menu("Sentence", sentenceNames, 0, showSentence),
  menu("Theme", THEMES, 0, (place) => (document.documentElement.dataset.theme = THEMES[place])),
);
fill(slot("#prefix > div"), prefixSection(data));
if (!data.sentences[0].surprisal) for (const part of ["#surprisal", "nav [href='#surprisal']"]) slot(part).remove();
showSentence(0);
