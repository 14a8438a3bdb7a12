// The grammars that can be opened, and the drafts and links that keep what was done to them.
//
// A draft goes to the browser's storage at once, in case the server is down, and to the server a
// moment later, in case it comes back on another port. The newer of the two counts.

import { el } from "/report/dom.js";
import { notice, stored } from "./layout.js";
import { call } from "./server.js";

const FIRST_EXAMPLE = "anbncndn.lig";
const USUAL = { strategy: "u-earley-earley", view: "chart" };
/** A large grammar's tables take seconds to list, and those of an R-LIA are the smallest. */
const IF_QUERIED = { strategy: "r-earley-bu", view: "trees" };
const BLANK = `# A linear indexed grammar, a context-free one, or the trees of a TAG: the text tells which.\nS -> "a" S "b" | ε\n`;
/** The fields that are the user's text, as against their choices. */
export const TYPED = /** @type {const} */ (["grammar", "original", "schema", "sentences", "pattern"]);

/** @param {string} line */
export const isSentence = (line) => /^\s*[^\s#]/.test(line);

/** The longest accepted sentence whose chart is still small. */
function showpiece(/** @type {string} */ sentences) {
  const length = (/** @type {string} */ line) => (/^\s*[^\s#*]/.test(line) ? line.replace(/^\S+ : /, "").split(" ").length : 0);
  const lengths = sentences.split("\n").map((line) => (length(line) > 8 ? 0.5 : length(line)));
  return lengths.indexOf(Math.max(...lengths)) + 1;
}

/** @param {Work} work */
export function linkTo({ name, grammar, schema, sentences, line, pattern, asks, switches, strategy, view }) {
  const input = asks === "pattern" ? { pattern } : { sentences, line: String(line) };
  const on = Object.entries(switches).flatMap(([name, isOn]) => (isOn ? [name] : []));
  const fields = Object.entries({ name, grammar: grammar ?? "", schema, ...input, strategy, view, options: on.join() });
  return `${location.origin}/#${new URLSearchParams(fields.filter(([key, value]) => value || key === "grammar"))}`;
}

/** @param {Session} session */
export function shelf({ file, examples, switches, drafts: kept }) {
  const texts = new Map(examples);
  const gallery = [...texts.keys()].filter((name) => !/\.(txt|ron)$/.test(name));
  /** @type {Map<string, Work>} */
  const drafts = new Map();
  /** @type {Map<string, Work | null>} what the server has yet to be told; null is a deletion */
  const unsent = new Map();
  let [timer, isStored] = [0, true];

  /** @type {(id: string, name: string, grammar: string | null, sentences?: string) => Work} */
  const fresh = (id, name, grammar, sentences = "") => {
    const input = { sentences, line: showpiece(sentences), pattern: "", asks: /** @type {const} */ ("sentences") };
    return { id, name, grammar, original: grammar, schema: "", ...input, switches: { ...switches }, ...(grammar === null ? IF_QUERIED : USUAL), time: 0 };
  };
  const ownId = () => `own:${crypto.randomUUID()}`;

  /** Takes in what this browser has kept, from this tab or another. */
  function gather() {
    for (const key of stored.keys().filter((key) => key.startsWith("draft "))) {
      const draft = stored.get(key);
      const isOurs = draft?.id && (!draft.id.startsWith("file:") || draft.id === file?.id);
      if (isOurs && draft.time > (drafts.get(draft.id)?.time ?? 0)) drafts.set(draft.id, draft);
    }
  }

  async function send(keepalive = false) {
    for (const [id, work] of [...unsent]) {
      const time = work?.time;
      try {
        await call(work ? "/keep" : "/forget", work ?? { id }, { keepalive });
        if (unsent.get(id)?.time === time) unsent.delete(id);
        notice("draft");
      } catch (error) {
        const cause = /** @type {Error} */ (error).message;
        if (!isStored) notice("draft", `Neither the browser nor the server can keep this text, so download it before you leave: ${cause}.`);
      }
    }
  }

  /** @type {(id: string, work: Work | null) => void} */
  function store(id, work) {
    isStored = stored.set(`draft ${id}`, work);
    unsent.set(id, work);
    clearTimeout(timer);
    timer = window.setTimeout(send, 300);
  }

  /** @param {Work} work */
  function keep(work) {
    work.time = Math.max(Date.now(), work.time + 1);
    store(work.id, drafts.set(work.id, work).get(work.id) ?? null);
  }

  /** @param {string} id */
  function example(id) {
    const name = id.replace(/^gallery:/, "");
    return gallery.includes(name) ? fresh(id, name, texts.get(name) ?? "", texts.get(name.replace(/\.\w+$/, ".txt"))) : null;
  }

  /** @param {string} id */
  function open(id) {
    gather();
    const [origin, draft] = [id === file?.id ? fresh(id, file.name, file.text) : example(id), drafts.get(id)];
    // A draft of another release may lack a field.
    if (!origin || !draft) return origin ?? (draft && { ...fresh(id, "untitled", ""), ...draft });
    // What was not edited follows its source. An edit outlasts even the file's becoming too large.
    const source = draft.grammar === draft.original && (origin.grammar !== null || file?.fixed) && origin;
    const demanded = Object.fromEntries(Object.entries(switches).filter(([, isOn]) => isOn));
    return { ...origin, ...draft, switches: { ...draft.switches, ...demanded }, ...(source && { grammar: source.grammar, original: source.original }) };
  }

  function linked() {
    const fields = new URLSearchParams(location.hash.slice(1));
    if (!fields.has("grammar")) return null;
    const text = (/** @type {string} */ key) => (fields.get(key) ?? "").replace(/\r\n?/g, "\n");
    const work = fresh(ownId(), text("name") || "linked", text("grammar"), text("sentences"));
    const on = Object.keys(switches).map((name) => [name, text("options").split(",").includes(name)]);
    return /** @type {Work} */ ({
      ...work,
      schema: text("schema"),
      pattern: text("pattern"),
      asks: fields.has("pattern") ? "pattern" : "sentences",
      line: Number(text("line")) || work.line,
      switches: Object.fromEntries(on),
      strategy: text("strategy") || work.strategy,
      view: text("view") || work.view,
    });
  }

  /** That of the address, of this tab before a reload, of the command line, or the last one worked on. */
  function first() {
    const latest = [...drafts.values()].sort((one, other) => other.time - one.time)[0];
    const ids = [stored.get(`open ${file?.id}`, "sessionStorage"), file?.id, latest?.id, `gallery:${FIRST_EXAMPLE}`];
    return linked() ?? ids.reduce((work, id) => work ?? (id && open(id)), null) ?? blank();
  }

  const blank = () => fresh(ownId(), "untitled", BLANK, "a a b b\n");

  /** @param {Work} work the one that is open */
  function options(work) {
    /** @type {(id: string, name: string) => Child} */
    const option = (id, name) => {
      const { grammar, original } = (id !== work.id && drafts.get(id)) || {};
      return el("option", { value: id, selected: id === work.id ? "" : null }, name, grammar !== original && !id.startsWith("own:") && " (edited)");
    };
    /** @type {(label: string, members: Child[]) => Child} */
    const group = (label, members) => members.length > 0 && el("optgroup", { label }, members);
    const own = [...new Map([...drafts, [work.id, work]]).values()].filter(({ id }) => id.startsWith("own:"));
    const dated = new Intl.DateTimeFormat("en", { dateStyle: "medium", timeStyle: "short" });
    return [
      group("Your file", file ? [option(file.id, file.name)] : []),
      group("Your drafts", own.map(({ id, name, time }) => option(id, id === work.id ? name : `${name}, ${dated.format(time)}`))),
      group("Gallery", gallery.map((name) => option(`gallery:${name}`, name))),
    ];
  }

  kept.forEach((draft) => drafts.set(draft.id, draft));
  gather();
  drafts.forEach((draft, id) => kept.includes(draft) || unsent.set(id, draft));
  addEventListener("pagehide", () => send(true));
  addEventListener("beforeunload", (event) => !isStored && unsent.size > 0 && event.preventDefault());

  return {
    ...{ open, example, first, blank, linked, options, keep, send },
    schemata: examples.filter(([name]) => name.endsWith(".ron")),
    /** @param {Work} work */
    keepCopy: (work) => keep({ ...structuredClone(work), id: ownId() }),
    /** @param {Work} work */
    forget({ id }) {
      drafts.delete(id);
      store(id, null);
    },
    /** @param {Work} work */
    noteOpen: ({ id }) => stored.set(`open ${file?.id}`, id, "sessionStorage"),
  };
}
