// The data in the page, as the Rust modules one folder up write it.

/** A part that the page lacks, and why. */
interface Absent { absent: string }

interface ReportData {
  version: string;
  switches: string[];
  /** The strategy that is shown first, if the report has it. */
  usual: string;
  grammar: Grammar;
  strategies: Strategy[];
  sentences: Sentence[];
  prefix: Prefix | Absent;
}

interface Grammar {
  name: string;
  warnings: string[];
  lexicalised: boolean;
  features: boolean;
  facts: [name: string, value: string][] | Absent;
  /** None under a lexicon, where each sentence has its `selection`. */
  rules: Lines | Pictures | Absent | null;
}

/** The first of `count` lines. */
interface Lines { lines: string[]; count: number }
/** The first of `count` trees, each as SVG. */
interface Pictures { pictures: string[]; count: number }

interface Strategy { name: string; description: string; claimed: boolean | null; restricted: boolean }

interface Sentence {
  text: string;
  /** For a lattice, its name alone. */
  words: string[];
  lattice: boolean;
  verdict: string;
  agreed: boolean;
  numbered: Lines | null;
  selection: Pictures | Absent | null;
  analysis: Derivations | Rejection | Absent;
  /** One for each strategy. */
  results: (Result | Absent)[];
  differences: { texts: string[]; pairs: { left: number; right: number; difference: Difference | Absent }[] };
  /** None if the grammar has no weights. */
  surprisal: Surprisal | Absent | null;
}

interface Surprisal { verdict: string; picture: string; titles: string[]; rows: string[][] }

interface Derivations { trees: { heading: string; pictures: string[] }[]; count: string | null; guessed: string[] }
interface Rejection { reasons: string[]; viable: number; wrong: number | null }

interface Result {
  accepted: boolean;
  derivations: string | null;
  read: number | null;
  size: { call: number; return: number; items: number; useful: number | null; share: string } | null;
  ms: string;
  table: Table | Absent;
  trace: Trace | Absent;
}

interface Table {
  count: number;
  /** How many positions a row or column of the map stands for. */
  band: number;
  /** For a lattice, the state at each position. Items name states, and cells count positions. */
  states: number[] | null;
  cells: [row: number, column: number, items: number, useful: number][];
  texts: string[];
  /** Those embedded. `dotted` and `rule` are places in `texts`. */
  items: [
    number: number, start: number, end: number, useful: 0 | 1, call: 0 | 1, text: string,
    dotted: number, rule: number, transitions: string, parts: number[], conditions: number[], weights: string[],
  ][];
}

/** A row of `Table.items`, unpacked. */
interface Item {
  number: number;
  start: number;
  end: number;
  cell: Cell;
  useful: boolean;
  call: boolean;
  text: string;
  dotted: string;
  rule: string;
  transitions: string;
  parts: number[];
  conditions: number[];
  /** Its inside weight and its share of the sentence's, as far as it has them. */
  weights: string[];
}

type Cell = [row: number, column: number];

/** The cells of a map. `depth` and `share` are from 0 to 1, `kind` is a class, and `said` is `text` in words. */
interface SpanCells {
  side: number;
  band: number;
  /** A position as items name it. */
  named: (position: number) => string;
  /** Whether an item ends before it starts, and whether a word lies between each two positions. */
  square: boolean;
  worded: boolean;
  places: number[];
  at(cell: Cell): { name: string; depth: number; share: number; kind: string; text: string; said: string };
}

/** What a live page adds to a table. */
interface Source {
  /** The cell that its reader opened last. */
  cell?: Cell;
  remember(cell: Cell): void;
  /** The items of a cell, among them the one with this number, and their antecedents. */
  items(cell: Cell, item?: number): Promise<Table | Absent>;
}

/** `text` is a place in the sentence's `differences.texts`. */
type ListedKey = [start: number, end: number, text: number];
interface Difference { projected: boolean; common: number; only: number[]; listed: ListedKey[][] }

type StackCell = [symbol: string, indices: string[] | null];
interface Trace {
  count: number;
  accepted: boolean;
  /** Whether a step names what is done next, and not what was done. */
  ahead: boolean;
  transitions: Record<string, [rule: string, text: string]>;
  /** Each keeps so many cells of the stack before it, and pushes the others. */
  steps: { name: string; read: number; kept: number; pushed: StackCell[] }[];
}

interface Witness { words: string[]; read: number; viable: number }
interface PrefixRow {
  holds: boolean | null;
  witness: Witness | null;
  furthest: Witness | null;
  exhaustive: number | null;
  longest: number;
  inputs: number;
  limit: string | null;
}
interface Prefix {
  given: boolean;
  rows: (PrefixRow | Absent)[];
}

type Child = Node | string | false | null | undefined | Child[];
