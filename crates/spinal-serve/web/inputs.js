// The left pane: the editors with their faults, the sentences with their verdicts, and the options.

import { absence, code, counted, el, figure, fill, note, slot } from "/report/dom.js";
import { isSentence } from "./documents.js";
import { editor } from "./editor.js";
import { tabs } from "./layout.js";

/** @type {[keyof Switches, string, string, (traits: Traits) => boolean][]} */
const SWITCHES = [
  ["reduce", "Reduce", "Reduce the grammar first, so that it has no dead stacks", () => true],
  ["no_features", "No features", "Leave feature structures aside", ({ features }) => features],
  ["tagged", "Tagged", "Words are written word/POS", ({ lexicalised }) => lexicalised],
  ["restrict", "Restrict single-wrap", "Keep only derivations with at most one wrapping on each spine", ({ tag }) => tag],
];

/**
 * Where a fault lies in its line. Its column counts code points, and its span bytes.
 * @type {(line: string, fault: Fault) => {from: number, to: number}}
 */
function extent(line, { column, span }) {
  const from = [...line].slice(0, (column ?? 1) - 1).join("").length;
  const bytes = new Uint8Array(span ? span.end - span.start : 0);
  const to = from + Math.max(new TextEncoder().encodeInto(line.slice(from), bytes).read, 1);
  return from < line.length ? { from, to } : { from: line.trimEnd().length - 1, to: line.length };
}

/** @type {(text: string) => Child} */
const quoting = (text) => text.split("`").map((piece, place) => (place % 2 ? code(piece) : piece));

/**
 * An editor, and under it the list of its faults.
 * @param {string} label
 * @param {string} language
 * @param {(text: string) => void} edited
 */
function source(label, language, edited) {
  const text = editor(label, language, { edited });
  const list = el("ul", { class: "faults", id: `${language}-faults`, "aria-label": `Faults of the ${language}`, "aria-live": "polite" });
  text.box.setAttribute("aria-describedby", list.id);
  let shown = "";

  /** @param {Faults} faults */
  function show({ listed, count, file }) {
    const marks = new Map();
    const errorsFirst = listed.toSorted((one, other) => one.severity.localeCompare(other.severity));
    const entries = errorsFirst.map((fault) => {
      const { severity, message, help, line, remedy } = fault;
      const [sign, isHere] = [severity === "error" ? "✕" : "▲", line !== null && fault.file === file && !text.element.hidden];
      const place = isHere && extent(text.line(line ?? 1), fault);
      if (place && !marks.has(line)) marks.set(line, { kind: severity, sign, text: message.replaceAll("`", ""), ...place });
      const where = place
        ? el("button", { click: () => text.goTo(line ?? 1, place.from) }, `line ${line}`)
        : fault.file !== null && line !== null && `${fault.file.split(/[/\\]/).at(-1)}, line ${line}`;
      const advice = [help, remedy === "name_format" && fault.note].map((remark) => remark && el("small", {}, quoting(remark)));
      return el("li", { class: severity }, el("b", {}, `${sign} ${severity}`), where && [", ", where], ": ", quoting(message), advice);
    });
    text.mark(marks);
    text.box.ariaInvalid = String(errorsFirst[0]?.severity === "error");
    // A screen reader should not hear the same list at each key.
    if (shown === (shown = JSON.stringify([listed, count]))) return;
    const routine = entries.filter((_, place) => errorsFirst[place].routine);
    const folded = routine.length > 0 && el("li", {}, el("details", {}, el("summary", {}, counted(routine.length, "routine warning")), el("ul", {}, routine)));
    fill(list, entries.filter((entry) => !routine.includes(entry)), folded, count > listed.length && el("li", {}, `and ${figure(count - listed.length)} more`));
  }
  return { ...text, show, panel: el("div", { role: "tabpanel", "aria-label": label }, text.element, list) };
}

/** @type {(outcome: Outcome | Absent) => Mark} */
function verdictMark(outcome) {
  if ("absent" in outcome) return { kind: "warning", sign: "▲", text: outcome.absent.startsWith("stopped") ? "stopped" : "unreadable" };
  const { accepted, derivations, passed } = outcome;
  const many = derivations === "infinite" ? "∞" : derivations.length > 6 ? `10^${derivations.length - 1}+` : derivations;
  const text = !accepted ? "rejected" : `${many} derivation${many === "1" ? "" : "s"}`;
  return { kind: passed ? "passed" : "error", sign: passed ? "✓" : "✕", text };
}

/**
 * @param {(changes: Partial<Work>) => void} change
 * @param {[name: string, text: string][]} schemata
 */
export function inputPane(change, schemata) {
  const grammar = source("Grammar", "grammar", (text) => change({ grammar: text }));
  const schema = source("Schema", "schema", (text) => change({ schema: text }));
  const fixed = el("div", { class: "fixed" });
  grammar.panel.prepend(fixed);
  schema.box.placeholder = "A schema turns productions into an automaton’s transitions. Start from a built-in one: its strategies join the grid, or stand in for those of the same name.";
  const starter = el("select", { "aria-label": "Start from a built-in schema" }, ["Start from…", ...schemata.map(([name]) => name)].map((name) => el("option", {}, name)));
  starter.addEventListener("change", () => {
    const [now, [, text]] = [schema.box.value, schemata[starter.selectedIndex - 1] ?? ["", ""]];
    const isOwn = now.trim() && !schemata.some(([, builtIn]) => builtIn === now);
    if (!isOwn || confirm("Replace your schema?")) change({ schema: text });
  });

  /** @param {string} name */
  function showSource(name) {
    sources.show(name);
    [grammar.panel.hidden, schema.panel.hidden, starter.hidden] = [name !== "grammar", name !== "schema", name !== "schema"];
  }
  const sources = tabs("Editor", { grammar: "Grammar", schema: "Schema" }, showSource);
  fill(slot("#sources"), el("div", { class: "strip" }, sources.element, starter), grammar.panel, schema.panel);
  showSource("grammar");

  let caret = 0;
  const sentences = editor("Sentences", "sentences", {
    edited: (text) => change({ sentences: text, ...(isSentence(sentences.line(caret)) && { line: caret }) }),
    moved: (line) => {
      caret = line;
      // After an edit, the line goes with the text.
      queueMicrotask(() => isSentence(sentences.line(caret)) && change({ line: caret }));
    },
  });
  sentences.box.placeholder = "One sentence a line. The views show the one that the cursor is in. A * before it expects a rejection, and 2 : two derivations.";
  const pattern = el("input", { type: "text", "aria-label": "Pattern", spellcheck: "false", autocapitalize: "off", placeholder: "a _ (b | c)* d" });
  pattern.addEventListener("input", () => change({ pattern: pattern.value }));
  const help = ["A regular expression over words, with ", code("( ) | * + ?"), " and ", code("_"), " for any word. All its sentences are parsed at once."];
  const matches = el("div", { class: "matches", "aria-live": "polite" }, note(help));
  /** @param {string} sentence */
  function adopt(sentence) {
    const text = sentences.box.value.replace(/[^\n]$/, "$&\n") + sentence;
    change({ asks: "sentences", sentences: `${text}\n`, line: text.split("\n").length });
    sentences.box.focus();
  }
  const panels = {
    sentences: el("div", { role: "tabpanel", "aria-label": "Sentences" }, sentences.element),
    pattern: el("div", { role: "tabpanel", "aria-label": "Pattern", class: "pattern" }, pattern, matches),
  };
  const queries = tabs("Input", { sentences: "Sentences", pattern: "Pattern" }, (name) => change({ asks: name === "pattern" ? name : "sentences" }));
  const tally = el("span", { class: "note", id: "tally" });
  fill(slot("#queries"), el("div", { class: "strip" }, queries.element, tally), panels.sentences, panels.pattern);

  /** @type {() => Switches} */
  const switches = () => /** @type {any} */ (Object.fromEntries(SWITCHES.map(([name], place) => [name, boxes[place].checked])));
  const boxes = SWITCHES.map(() => el("input", { type: "checkbox", change: () => change({ switches: switches() }) }));
  const labels = SWITCHES.map(([, label, title], place) => el("label", { title }, boxes[place], ` ${label}`));
  fill(slot("#switches"), labels);

  return {
    /** @type {(work: Work, whyFixed: string | null | undefined) => void} */
    show(work, whyFixed) {
      grammar.set(work.grammar ?? "");
      schema.set(work.schema);
      sentences.set(work.sentences);
      sentences.choose(work.line);
      if (pattern.value !== work.pattern) pattern.value = work.pattern;
      SWITCHES.forEach(([name], place) => (boxes[place].checked = work.switches[name]));
      queries.show(work.asks);
      [panels.sentences.hidden, panels.pattern.hidden, tally.hidden] = [work.asks === "pattern", work.asks !== "pattern", work.asks === "pattern"];
      [grammar.element.hidden, fixed.hidden] = [work.grammar === null, work.grammar !== null];
      slot("#inputs").classList.toggle("queried", work.grammar === null);
      if (work.grammar === null) fill(fixed, el("p", {}, el("b", {}, work.name), ` can be queried but not edited here, since ${whyFixed ?? "it cannot be read"}.`));
    },
    /** @param {Checked} checked */
    showFaults(checked) {
      for (const [name, text] of /** @type {const} */ ([["grammar", grammar], ["schema", schema]])) {
        text.show(checked[name]);
        sources.buttons.get(name)?.setAttribute("data-sign", text.box.ariaInvalid === "true" ? "✕" : "");
      }
      const { traits } = checked;
      if (traits) SWITCHES.forEach(([, , , applies], place) => (labels[place].hidden = !applies(traits) && !boxes[place].checked));
    },
    /** @param {Matches | Absent} [found] */
    showMatches(found) {
      if (!found || "absent" in found) return fill(matches, found && absence(found), note(help));
      const entries = found.matches.map(([words, weight]) =>
        el("li", {}, el("button", { title: "Add it to the sentences", click: () => adopt(words || "ε") }, words || "ε"), weight && el("span", { class: "note" }, weight)),
      );
      const count = counted(entries.length, "sentence");
      fill(matches, note(found.more ? `The ${found.matches[0][1] ? "best" : "shortest"} ${count} that match:` : `It matches ${count} of the grammar.`), el("ul", {}, entries));
    },
    /** @type {(verdicts: Verdict[], end?: Absent) => void} */
    showVerdicts(verdicts, end) {
      sentences.mark(new Map(verdicts.map(({ line, outcome }) => [line ?? 0, verdictMark(outcome)])));
      const passed = verdicts.filter(({ outcome }) => "passed" in outcome && outcome.passed).length;
      fill(tally, verdicts.length > 0 && `${figure(passed)} of ${figure(verdicts.length)} as expected`, end && ["; ", end.absent]);
    },
  };
}
