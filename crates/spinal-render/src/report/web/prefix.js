// The correct-prefix matrix: what is claimed, what was observed, and the witnesses.

import { absence, code, el, note, ruledTable } from "./dom.js";
import { markedWords } from "./words.js";

/** @param {Witness | null} witness */
function witnessWords(witness) {
  if (!witness) return null;
  const { words, read, viable } = witness;
  return markedWords(words, { read, viable, wrong: viable < words.length ? viable : null });
}

/** @param {PrefixRow} row */
function tried({ exhaustive, longest, inputs, limit }) {
  const parts = [
    exhaustive === null ? `${inputs} given` : `all to ${exhaustive}`,
    exhaustive !== null && longest > exhaustive && `some to ${longest}`,
    limit && `stopped: ${limit}`,
  ];
  return parts.filter(Boolean).join(", ");
}

/**
 * @param {{prefix: Prefix | Absent, strategies: Pick<Strategy, "name" | "claimed">[], grammar: Pick<Grammar, "features" | "lexicalised">}} report
 * @returns {Child}
 */
export function prefixSection({ prefix, strategies, grammar }) {
  if ("absent" in prefix) return absence(prefix);
  const verdict = (/** @type {boolean} */ holds) => (holds ? "holds" : "fails");
  const rows = prefix.rows.map((row, place) => {
    const { name, claimed } = strategies[place];
    if ("absent" in row) return /** @type {[Child, Absent]} */ ([name, row]);
    const { holds, witness, furthest } = row;
    return [
      name,
      claimed === null ? "–" : verdict(claimed),
      claimed && witness ? el("strong", { class: "bad" }, "fails") : holds === null ? "stopped" : verdict(holds),
      tried(row),
      witnessWords(witness),
      ...[witness?.viable, witness?.read].map((count) => String(count ?? "–")),
      witnessWords(furthest),
    ];
  });
  /** @type {(kind: string, text: string) => Child} */
  const sample = (kind, text) => el("span", { class: "words" }, el("span", { class: kind }, text));
  const titles = ["strategy", "claimed", "observed", "inputs tried", "shortest witness", ">viable", ">read", "furthest past the error"];
  return [
    el(
      "p",
      {},
      "A strategy has the property if it stops at the first word with which no sentence can go on. A witness shows ",
      [sample("viable", "the viable part"), ", ", sample("wrong", "the wrong word"), " and ", sample("read", "what was read"), "."],
    ),
    ruledTable("Correct-prefix matrix", titles, rows),
    note(
      ["“Holds” covers only the inputs tried", !prefix.given && [", whose lengths are shown in words; ", code("spinal prefix"), " tries more"], ". "],
      "“Claimed” is what the schema states: for those built in, what Alonso et al. (2000) predict for a grammar with no dead stack. ",
      ["A failure against the claim is in bold; ", code("--reduce"), " removes dead stacks. "],
      grammar.features && "Features play no part in this. ",
      prefix.given && grammar.lexicalised && "Each sentence is judged by the part of the grammar that it selects.",
    ),
  ];
}
