// The automaton's run, step by step: the main stack, and on each cell its own stack of indices.

import { menu, onKeys, pacer } from "./controls.js";
import { absence, code, counted, el, figure, fill, note } from "./dom.js";
import { markedWords } from "./words.js";

const MOST_CELLS = 60;
const MOST_INDICES = 12;

/**
 * @param {Trace["steps"]} steps those up to the one shown
 * @returns {Child}
 */
function stackAfter(steps) {
  /** @type {StackCell[]} */
  const stack = [];
  steps.forEach(({ kept, pushed }) => stack.splice(kept, Infinity, ...pushed));
  const hidden = Math.max(0, stack.length - MOST_CELLS);
  const cells = stack.slice(hidden).map(([symbol, list], place) => {
    const indices = list ?? [];
    return el(
      "li",
      { class: hidden + place >= steps[steps.length - 1].kept ? "fresh" : null },
      el("code", { class: "symbol" }, symbol),
      indices.length > MOST_INDICES && el("span", { class: "note" }, `${figure(indices.length - MOST_INDICES)} more`),
      indices.slice(-MOST_INDICES).map((index) => el("code", { class: "index" }, index)),
    );
  });
  return [hidden > 0 && el("li", { class: "note" }, `${counted(hidden, "cell")} below`), cells];
}

/**
 * @param {Trace} trace
 * @param {string[]} words
 * @returns {Child}
 */
export function stepper({ steps, transitions, count, ahead, accepted }, words) {
  const last = steps.length - 1;
  /** @type {HTMLInputElement} */
  const slider = el("input", { type: "range", min: 0, max: last, "aria-label": "Step", input: () => go(slider.valueAsNumber) });
  const [counter, input] = [el("span", { class: "note" }), el("p")];
  const transition = el("p", { class: "transition", role: "status" });
  const stack = el("ol", { class: "stack", "aria-label": "The stack, from the bottom" });
  const { buttons, go } = pacer("step", steps.length, (place) => {
    const { name, read } = steps[place];
    const [rule, text] = Object.hasOwn(transitions, name) ? transitions[name] : [];
    slider.value = String(place);
    fill(counter, `step ${figure(place)} of ${figure(count - 1)}`);
    fill(input, markedWords(words, { read, viable: read }));
    fill(transition, name ? [ahead ? "Next: " : "By ", el("b", {}, name)] : "The initial configuration", rule && ` (${rule})`, text && code(text));
    fill(stack, stackAfter(steps.slice(0, place + 1)));
  });
  const element = el("div", { class: "stepper" }, el("div", { class: "controls" }, buttons, slider, counter), input, transition, stack);
  onKeys(element, {
    ArrowLeft: () => go(Math.max(slider.valueAsNumber - 1, 0)),
    ArrowRight: () => go(Math.min(slider.valueAsNumber + 1, last)),
    Home: () => go(0),
    End: () => go(last),
  });
  go(0);
  return [
    element,
    note(
      accepted ? "The run of the first derivation. " : "A run that fails. ",
      ahead ? "The stack grows to the right. " : "The stack grows to the right, and each cell’s indices grow upwards. Shaded cells are new. ",
      "Arrow keys step.",
    ),
    steps.length < count && absence({ absent: `left out: the last ${counted(count - steps.length, "step")}, which \`spinal trace\` prints` }),
  ];
}

/**
 * @param {ReportData} report
 * @param {Sentence} sentence
 * @param {{run: number}} choices
 * @returns {Child}
 */
export function runSection({ strategies, grammar }, { results, words }, choices) {
  const [names, body] = [strategies.map(({ name }) => name), el("div")];
  /** @param {number} place */
  const choose = (place) => {
    const result = results[(choices.run = place)];
    const trace = "absent" in result ? result : result.trace;
    fill(body, "absent" in trace ? absence(trace, names[place]) : stepper(trace, words));
  };
  choose(choices.run);
  return [
    el("div", { class: "controls" }, menu("Strategy", names, choices.run, choose)),
    body,
    grammar.features && note("The automaton knows no features, so this derivation may be one that they reject."),
  ];
}
