// Colours for one line of any text format. They are a hint: only the server reads a grammar.

import { el } from "/report/dom.js";

/** @typedef {[kind: string, pattern: RegExp][]} Language */

const QUOTED = /"(?:\\.|[^"\\])*"?/u;
const NUMBER = /\d*\.?\d+(?:[eE][-+]?\d+)?/u.source;

/** @type {Record<string, Language>} */
const LANGUAGES = {
  grammar: [
    ["keyword", /^\s*(?:%\s?[\w-]+|#include\b|:-|(?:tree|family|word|lemma)(?= +\S+ *[:{]))/u],
    ["comment", /(?:#|\/\/|\/\*).*/u],
    ["word", new RegExp(`${QUOTED.source}|(?<![\\p{L}\\p{N}'])'[^']*'?|(?<!\\p{L})ε(?!\\p{L})`, "u")],
    ["weight", new RegExp(`(?<=\\s)\\[${NUMBER}\\]`, "u")],
    ["stack", /\[(?:[^[\]]|\[[^[\]]*\])*\]?/u],
    ["sign", /->|→|=>|::=?|=|\||@[A-Z]{2}\b|<>|[*!↓◇^\\/]/u],
  ],
  schema: [
    ["comment", /\/\/.*/u],
    ["word", QUOTED],
    ["keyword", /\b\w+(?=:)/u],
  ],
  sentences: [
    ["comment", /^\s*#.*/u],
    ["keyword", /^\s*(?:\*|(?:\d+|infinite) ?:(?=\s|$))/u],
  ],
};
const LONGEST_COLOURED = 2000;

/**
 * @param {string} name of a language
 * @returns {(line: string) => Child}
 */
export function highlighter(name) {
  const language = LANGUAGES[name];
  const any = new RegExp(language.map(([kind, { source }]) => `(?<${kind}>${source})`).join("|"), "gu");
  return (line) => {
    if (line.length > LONGEST_COLOURED) return line;
    /** @type {Child[]} */
    const pieces = [];
    let end = 0;
    for (const { 0: text, index, groups } of line.matchAll(any)) {
      const [kind] = language.find(([kind]) => groups?.[kind] !== undefined) ?? [""];
      pieces.push(line.slice(end, index), el("span", { class: `as-${kind}` }, text));
      end = index + text.length;
    }
    return [pieces, line.slice(end)];
  };
}
