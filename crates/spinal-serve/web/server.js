// Requests to the server.

const UNREACHABLE = "the server does not answer; the page keeps your text, and goes on when it is back";
/** After the first, lines are drawn together, once in so many milliseconds. */
const BATCH = 100;

/** Whether an answer has gone missing since this was last cleared. */
export const connection = { wasLost: false };

/** A request that the server refused, or that did not reach it. */
export class Refused extends Error {
  /** @param {string} reason @param {number} [status] none if it did not answer */
  constructor(reason, status) {
    super(reason);
    this.status = status;
  }
}

/** @type {(path: string, body?: string, more?: RequestInit) => Promise<Response>} */
async function request(path, body, more) {
  const posted = body !== undefined && { method: "POST", headers: { "Content-Type": "application/json" }, body };
  const response = await fetch(path, { ...posted, ...more }).catch(() => Promise.reject(new Refused(UNREACHABLE)));
  if (!response.ok) throw new Refused(await response.text(), response.status);
  return response;
}

/** Half a surrogate pair is no text to the server. */
const encode = (/** @type {object} */ value) => JSON.stringify(value, (_, part) => (typeof part === "string" ? part.toWellFormed() : part));

/** @type {(path: string, body?: object, more?: RequestInit) => Promise<any>} */
export const call = async (path, body, more) => (await request(path, body && encode(body), more)).json();

/**
 * One open question at a time. Another cancels it, by closing its connection.
 * @param {() => void} changed is told when it falls busy or idle
 */
export function channel(changed) {
  /** @type {AbortController | null} */
  let open = null;

  function cancel() {
    open?.abort();
    open = null;
  }

  /**
   * Hands `take` the lines of the answer as they come, some at a time. The last may be an `Absent`.
   * @param {object} question
   * @param {(lines: any[]) => void} take
   */
  async function stream(question, take) {
    cancel();
    const own = (open = new AbortController());
    changed();
    /** @type {ReadableStreamDefaultReader<string> | undefined} */
    let reader;
    let rest = "";
    /** @returns {Promise<any[] | null>} */
    const next = async () => {
      reader ??= (await request("/ask", encode(question), { signal: own.signal })).body?.pipeThrough(new TextDecoderStream()).getReader();
      const chunk = await reader?.read();
      if (!chunk || chunk.done) return null;
      const lines = chunk.value.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? "";
      return lines.map((line) => JSON.parse(line));
    };
    /** @type {unknown} every answer has a line, so one that ends without is lost too */
    let failure = UNREACHABLE;
    /** @type {any[]} */
    const waiting = [];
    const hand = () => waiting.length > 0 && open === own && take(waiting.splice(0));
    const timer = setInterval(hand, BATCH);
    for (let lines; (lines = await next().catch((error) => void (failure = error))) && open === own; ) {
      waiting.push(...lines);
      if (failure && lines.length > 0) hand();
      if (lines.length > 0) failure = null;
    }
    clearInterval(timer);
    hand();
    if (failure && open === own) {
      const refusal = failure instanceof Refused && failure.status && failure.message;
      connection.wasLost ||= !refusal;
      take([{ absent: refusal || UNREACHABLE }]);
    }
    if (open === own) open = null;
    changed();
  }

  /** @type {<Answer>(question: object) => Promise<Answer | Absent>} */
  const ask = (question) => new Promise((resolve) => stream(question, ([answer]) => resolve(answer)));
  return { stream, ask, cancel, isBusy: () => open !== null };
}
