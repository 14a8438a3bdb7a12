// Joins the panes to the work that is open, and the top bar to both.

import { el, fill, slot } from "/report/dom.js";
import { TYPED, linkTo, shelf } from "./documents.js";
import { download, userFile } from "./file.js";
import { inputPane } from "./inputs.js";
import { arrange, dismissible, notice, stored } from "./layout.js";
import { resultPane } from "./results.js";
import { call } from "./server.js";

/** Mail and chat programs cut longer links. */
const LONGEST_LINK = 32_000;

arrange();
/** @type {Session} */
const session = await call("/session");
const documents = shelf(session);
const inputs = inputPane(change, documents.schemata);
const results = resultPane(change, inputs);
const file = userFile(session, {
  work: () => work,
  change: (target, changes) => (target.id === work.id ? change(changes) : documents.keep({ ...target, ...changes })),
  keepCopy: (original) => {
    documents.keepCopy(original);
    listed = "";
  },
  reached: (wasLost) => {
    documents.send();
    if (wasLost) results.refresh();
  },
});
const menu = /** @type {HTMLSelectElement} */ (slot("#documents"));
/** @type {Work} */
let work;
let listed = "";

/** @type {(selector: string, text: string) => void} */
function label(selector, text) {
  if (slot(selector).textContent !== text) slot(selector).textContent = text;
}

function show() {
  const [kind, isEdited] = [work.id.split(":")[0], work.grammar !== work.original];
  inputs.show(work, session.file?.fixed);
  results.follow(work);
  if (listed !== (listed = work.id)) fill(menu, documents.options(work));
  document.title = `${isEdited && kind === "file" ? "• " : ""}${work.name} · spinal`;
  slot("#save").hidden = kind !== "file" || work.grammar === null;
  slot("#revert").hidden = kind !== "own" && !isEdited && work.sentences === (documents.example(work.id) ?? work).sentences;
  label("#revert", kind === "own" ? "Delete" : "Revert");
  label("#state", kind !== "file" || work.grammar === null ? "" : isEdited ? "not saved" : "saved");
  file.compare();
}

/** @param {Partial<Work>} changes */
function change(changes) {
  if (Object.entries(changes).every(([key, value]) => work[/** @type {keyof Work} */ (key)] === value)) return;
  work = { ...work, ...changes };
  // A link stands for the work until its text is changed.
  if (location.hash && TYPED.some((key) => key in changes)) history.replaceState(null, "", "/");
  if (!location.hash) documents.keep(work);
  documents.noteOpen(work);
  show();
}

/** @type {(next: Work | null | undefined, isLinked?: boolean) => void} */
function open(next, isLinked = false) {
  if (!next) return;
  if (!isLinked) history.replaceState(null, "", "/");
  documents.noteOpen((work = next));
  ["unsaved", "link", "report"].forEach((topic) => notice(topic));
  show();
}

function revert() {
  if (!work.id.startsWith("own:")) {
    const text = work.id === session.file?.id ? (session.file.text ?? work.original) : work.original;
    const example = documents.example(work.id);
    const { sentences, line } = example ?? work;
    if (confirm(`Discard your changes to ${work.name}${example ? " and its sentences" : ""}?`)) change({ grammar: text, original: text, sentences, line });
  } else if (confirm(`Delete the draft ${work.name}?`)) {
    documents.forget(work);
    history.replaceState(null, "", "/");
    open(documents.first());
  }
}

async function copyLink() {
  const link = linkTo(work);
  if (work.grammar === null || link.length > LONGEST_LINK) return dismissible("link", "This example is too large for a link; download it instead. ");
  const isCopied = await navigator.clipboard.writeText(link).then(() => true, () => false);
  const field = el("input", { type: "text", readonly: "", "aria-label": "Link", value: link });
  dismissible("link", isCopied ? "Copied. It holds the whole example: " : "This link holds the whole example: ", field);
  if (!isCopied) field.select();
}

async function downloadReport() {
  const [name, report] = [`${stem()}.html`, (notice("report", "The report is being made…"), await results.report())];
  if ("absent" in report) return dismissible("report", `There is no report: ${report.absent}. `);
  notice("report");
  download(name, report.page);
}

const stem = () => work.name.replace(/\.\w+$/, "");

function offerDownloads() {
  const { name, grammar, sentences, schema } = work;
  /** @type {[string, unknown, () => void][]} */
  const offers = [
    ["Grammar", grammar !== null, () => download(name, grammar ?? "")],
    ["Sentences", sentences.trim(), () => download(`${stem()}.txt`, sentences)],
    ["Schema", schema.trim(), () => download(`${stem()}.ron`, schema)],
    ["Report on this input", true, downloadReport],
  ];
  const buttons = offers.map(([label, isOffered, act]) => Boolean(isOffered) && el("button", { click: () => (slot("#downloads").hidePopover(), act()) }, label));
  fill(slot("#downloads"), buttons, el("small", {}, "Each picture has its own link, beneath it."));
}

menu.addEventListener("change", () => open(documents.open(menu.value)));
slot("#new").addEventListener("click", () => open(documents.blank()));
slot("#save").addEventListener("click", file.save);
slot("#revert").addEventListener("click", revert);
slot("#link").addEventListener("click", copyLink);
slot("#download").addEventListener("click", offerDownloads);
addEventListener("hashchange", () => open(documents.linked(), true));
addEventListener("keydown", (event) => {
  if (event.key !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
  event.preventDefault();
  if (!slot("#save").hidden) file.save();
  else if (work.grammar !== null) download(work.name, work.grammar);
});
// Two tabs share one text, so that neither's draft replaces the other's. Each keeps its own view.
addEventListener("storage", () => {
  /** @type {Work | null} */
  const theirs = stored.get(`draft ${work.id}`);
  if (!theirs || theirs.time <= work.time) return;
  work = { ...work, ...Object.fromEntries(TYPED.map((key) => [key, theirs[key]])), time: theirs.time };
  show();
});

open(documents.first(), new URLSearchParams(location.hash.slice(1)).has("grammar"));
