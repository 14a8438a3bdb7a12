// The questions of `src/question.rs`, and their answers. The report's `types.d.ts` has the rest.

interface Texts { name: string; own: boolean; grammar: string | null; schema: string }
interface Switches { reduce: boolean; restrict: boolean; no_features: boolean; tagged: boolean }
type Input = { sentence: string } | { pattern: string };
/** What every question has. */
interface Setting { texts: Texts; switches: Switches; input: Input | null }

interface Session {
  file: UserFile | null;
  examples: [name: string, text: string][];
  switches: Switches;
  drafts: Work[];
}
/** `fixed` says why it cannot be edited. It then has no text, nor has it while it cannot be read. */
interface UserFile { id: string; name: string; fixed: string | null; text: string | null }

/** All that the user has typed and chosen for one grammar. It is kept as a draft. */
interface Work {
  /** `file:` and a path, `gallery:` and a name, or `own:` and a number. */
  id: string;
  name: string;
  grammar: string | null;
  /** The text of the file, example or link that `grammar` was edited from. */
  original: string | null;
  schema: string;
  sentences: string;
  /** The chosen sentence's, from 1. */
  line: number;
  pattern: string;
  asks: "sentences" | "pattern";
  switches: Switches;
  strategy: string;
  view: string;
  /** When it last changed. */
  time: number;
}

interface Fault {
  severity: "error" | "warning";
  routine: boolean;
  message: string;
  remedy: string | null;
  help: string | null;
  note: string | null;
  file: string | null;
  line: number | null;
  column: number | null;
  /** In bytes. */
  span: { start: number; end: number } | null;
}
/** The first of `count`. `file` is the name that the editor's text goes by. */
interface Faults { listed: Fault[]; count: number; file: string }

interface Named { strategy: string; groups: string[]; description: string }
interface Traits { strategies: Named[]; tag: boolean; lexicalised: boolean; features: boolean; weighted: boolean }
/** A faulty grammar has no `traits`, and a faulty schema has no `own` strategies. */
interface Checked { grammar: Faults; schema: Faults; traits: Traits | null; own: Named[] | null }
/** The last texts that loaded, and what is known of them. */
interface Sound { texts: Texts; traits: Traits; own: Named[] }

interface Outcome {
  verdict: string;
  accepted: boolean;
  derivations: string;
  /** What the sentence's line expects, if it says. */
  expected: string | null;
  passed: boolean;
  restricted: boolean;
  words: string[];
  guessed: string[];
  read: number | null;
  size: Result["size"];
  ms: string;
  rejection: Rejection | null;
  /** The words that the grammar lacks. */
  untaken: string | null;
  /** Whether the rejection's `viable` is the true place of the error. */
  placed: boolean;
}
interface Verdict { line: number | null; outcome: Outcome | Absent }
interface Matches { matches: [sentence: string, weight: string | null][]; more: boolean }
/** The first has no strategy: it is `auto`'s, and explains a rejection. */
interface Ran { strategy: string | null; outcome: Outcome | Absent }
type Outcomes = Map<string, Outcome | Absent>;

interface Chart { words: string[]; table: Table; numbered: Lines | null }
interface Changes {
  words: string[];
  band: number;
  states: number[] | null;
  cells: [row: number, column: number, lost: number, gained: number][];
  derivations: string[];
  productions: [production: string, counts: number[]][];
  difference: Difference;
  texts: string[];
}
/** The last derivation, if there are fewer than was asked for. */
interface Drawn { derivations: string; number: number | null; tree: Derivations["trees"][number] | null }

/** What a view is drawn from. */
interface Scene {
  sound: Sound;
  input: Input | null;
  strategy: string;
  /** All that are run. */
  strategies: string[];
  /** The texts before the last edit, and the first that loaded. */
  before: Texts | null;
  opened: Texts;
  summary: Outcome | Absent | null;
  outcomes: Outcomes;
  /** A later question leaves an earlier one unanswered for ever. */
  ask<Answer>(question: object): Promise<Answer | Absent>;
}

interface View {
  title: string;
  /** What it depends on, beside the texts, the switches and the input. */
  needs?: (keyof Scene)[];
  /** Whether it can do without a sentence. */
  general?: boolean;
  offered?(traits: Traits): boolean;
  draw(scene: Scene): Promise<Child>;
}

/** What an editor shows at one line. `from` and `to` count characters. */
interface Mark { kind: string; sign: string; text: string; from?: number; to?: number }
