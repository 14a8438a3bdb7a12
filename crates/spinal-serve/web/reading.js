// Where each strategy stops reading, against the true place of the error.

import { absence, counted, el, figure, note, ruledTable } from "/report/dom.js";
import { markedWords } from "/report/words.js";

/** @type {(read: number, viable: number) => Child} */
const judgement = (read, viable) =>
  read > viable ? el("strong", { class: "bad" }, `${counted(read - viable, "word")} late`) : read < viable ? `${counted(viable - read, "word")} early` : "in time";

/** @type {View} */
export const readingView = {
  title: "Reading",
  needs: ["summary", "outcomes", "strategy"],
  async draw({ summary, outcomes, strategies, strategy, sound }) {
    if (!summary) return null;
    if ("absent" in summary) return absence(summary);
    if (summary.read === null) return note("A pattern has no one place where reading stops.");
    const { words, accepted, rejection, placed } = summary;
    const marks = placed && rejection ? rejection : { viable: words.length, wrong: null };
    /** @type {(name: string) => (Child[] | [Child, Absent])[]} */
    const row = (name) => {
      const [outcome, title] = [outcomes.get(name), name === strategy ? el("b", {}, name) : name];
      if (!outcome) return [];
      if ("absent" in outcome) return [[title, outcome]];
      const read = outcome.read ?? 0;
      return [[title, markedWords(words, { ...marks, read }), figure(read), placed ? judgement(read, marks.viable) : "–"]];
    };
    const truth = accepted
      ? "This sentence is accepted, so it has no error to stop at. Choose or type one that is not."
      : !placed
        ? "No one word is known to be at fault."
        : marks.viable < words.length
          ? `The error is at word ${marks.viable + 1}: no sentence goes on with it.`
          : "Some sentence starts with all these words, so the error is at the end.";
    return [
      el("p", {}, truth, " What a strategy read is underlined."),
      ruledTable("Reading", ["strategy", "words", ">read", "stops"], strategies.flatMap(row)),
      rejection && el("ul", { class: "lines" }, rejection.reasons.map((reason) => el("li", {}, reason))),
      sound.traits.lexicalised && note("The number of words read is relative to the part of the grammar that the sentence selects."),
    ];
  },
};
