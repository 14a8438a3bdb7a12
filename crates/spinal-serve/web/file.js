// The user's file: saving it, and following what other editors do to it.

import { el } from "/report/dom.js";
import { dismissible, notice } from "./layout.js";
import { Refused, call, connection } from "./server.js";

const INTERVAL = 1500;

/**
 * @param {Session} session whose `file` is kept up to date
 * @param {object} page
 * @param {() => Work} page.work the one that is open
 * @param {(work: Work, changes: Partial<Work>) => void} page.change
 * @param {(work: Work) => void} page.keepCopy
 * @param {(wasLost: boolean) => void} page.reached is told whenever the server is there, and whether a question has failed to reach it
 */
export function userFile(session, { work, change, keepCopy, reached }) {
  let [saving, saves] = [false, 0];

  function compare() {
    const [{ file }, open] = [session, work()];
    if (open.id !== file?.id || file.text === null || file.text === open.original) return notice("conflict");
    const take = () => change(open, { grammar: file.text, original: file.text });
    if (open.grammar === open.original || open.grammar === file.text) return take();
    const setAside = () => {
      keepCopy(work());
      change(work(), { grammar: session.file?.text, original: session.file?.text });
    };
    const action = el("button", { click: setAside }, "Load it, and keep my text as a draft");
    notice("conflict", `${file.name} was changed in another editor, so it will not be saved over. `, action);
  }

  async function look() {
    const before = saves;
    /** @type {UserFile | null | undefined} */
    const file = await call("/file").catch(() => undefined);
    if (file === undefined) return notice("away", "The server does not answer. Your text is kept, and the page goes on when it is back.");
    notice("away");
    // The server was started again with another grammar.
    if (file?.id !== session.file?.id || file?.fixed !== session.file?.fixed) return location.reload();
    // What was read during a save may be from before it.
    if (session.file && file && !saving && saves === before) session.file.text = file.text;
    compare();
    const { wasLost } = connection;
    connection.wasLost = false;
    reached(wasLost);
  }

  async function save() {
    const open = work();
    const { id, name, grammar: text, original: base } = open;
    if (saving || !session.file || id !== session.file.id || text === null) return;
    saving = true;
    try {
      await call("/save", { id, base, text });
      session.file.text = text;
      change(open, { original: text });
      notice("unsaved");
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      dismissible("unsaved", `${name} was not saved: ${error.message}. `);
    } finally {
      [saving, saves] = [false, saves + 1];
    }
    await look();
  }

  setInterval(() => document.hidden || look(), INTERVAL);
  addEventListener("focus", look);
  return { save, compare };
}

/** @type {(name: string, text: string) => void} */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
