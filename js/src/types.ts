/** What a term can be written as. */
export const NOTATIONS = [
  "mlc",
  "lam",
  "blc",
  "unicode",
  "debruijn",
  "debruijn0",
  "latex",
  "haskell",
  "ml",
  "js",
  "python",
  "lisp",
  "ski",
] as const;
export const ALGORITHMS = [
  "abstract",
  "auto",
  "lazy",
  "levels",
  "stratified",
  "optimal",
  "standard",
  "repaired",
] as const;
export const STRATEGIES = ["normal", "applicative", "name", "value", "head"] as const;

export type Notation = (typeof NOTATIONS)[number];
/** What a term can be read as. */
export type Format = Notation | "textbook";
export type Algorithm = (typeof ALGORITHMS)[number];
export type Strategy = (typeof STRATEGIES)[number];

/** The start and the end of a part of a text, as `slice` takes them. */
export type Span = [start: number, end: number];

/** The command's options, for every function. */
export interface Options {
  /** `--from`: the input's notation, in place of a guess. */
  notation?: Format | undefined;
  /** `--to`: the answer's notation, in place of the input's. */
  to?: Notation | undefined;
  /** `--algo`: the engine. */
  algo?: Algorithm | undefined;
  /** `--check`: what is done about an engine that can be wrong. */
  check?: "prompt" | "auto" | "strict" | "off" | undefined;
  /** `--eta`: η-reduce answers, and compare up to η. */
  eta?: boolean | undefined;
  /** `--limit`: the most interactions, or for `steps` the most steps. 0 is no limit. */
  limit?: number | undefined;
  /** `--max-memory`, in bytes. 512 MiB by default. */
  maxMemory?: number | undefined;
  /** `--timeout`, in seconds, for each term. */
  timeout?: number | undefined;
  /** `--use`: texts of definitions to add to the prelude, or `"std"`. */
  use?: readonly string[] | undefined;
  /** `false` is `--no-prelude`. */
  prelude?: boolean | undefined;
  /** `--self-reference`: what a definition's own name means in it. */
  selfReference?: "recursive" | "outer" | undefined;
  /** Gets each remark on the input or the answer. By default, all but `reading` go to `console.warn`. */
  onNote?: ((note: Note) => void) | undefined;
  /** Is called ten times a second while an engine runs. If it throws, the run ends with that error. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** How a text of several statements is read. */
export interface ScriptOptions extends Options {
  /** The texts that `import "NAME"` finds. */
  files?: Readonly<Record<string, string>> | undefined;
  /** Read the text as one term if it can be, whatever its lines. */
  asOneTerm?: boolean | undefined;
}

/** For a question about one term. */
export interface TermOptions extends ScriptOptions {
  /** Read the text as a script, and take the term that has this number in `Statement.terms`. */
  nth?: number | undefined;
}

/** For a question that can be about the input in place of its normal form. */
export interface ReduceOptions extends TermOptions {
  /** `false` is `--no-reduce`. */
  reduce?: boolean | undefined;
}

/** What an `Answer` has in it. */
export interface AnswerOptions {
  /** Whether to find `Answer.withNames`. */
  names?: boolean | undefined;
  /** The largest answer that is written out as a term. */
  maxNodes?: number | undefined;
}

export interface RunOptions extends ScriptOptions, AnswerOptions {
  /** `false` only reads the statements: none is answered or checked. */
  reduce?: boolean | undefined;
  /** Gets each statement as soon as it is done. */
  onStatement?: ((statement: Statement) => void) | undefined;
}

export interface StepOptions extends TermOptions {
  /** `--strategy`: the order of the steps. */
  strategy?: Strategy | undefined;
  /** End with the answer by name, where it has one. */
  names?: boolean | undefined;
  /** After each of these steps, take this one of its `redexes` in place of the strategy's. */
  choices?: readonly (readonly [step: number, index: number])[] | undefined;
}

export interface Place {
  /** The one of `files` or of `use`, if it is not in the text itself. */
  file?: string;
  /** From 1. */
  line: number;
  /** From 1, in characters. */
  column: number;
  span: Span;
}

/** The `kind`s of the command's JSON errors. */
export type ErrorKind =
  | "syntax"
  | "ambiguous"
  | "format"
  | "import"
  | "usage"
  | "failed"
  | "limit"
  | "memory"
  | "timeout"
  | "interrupted"
  | "stuck"
  | "cycle"
  | "loop"
  | "no-plan"
  | "division"
  | "no-certificate"
  | "unconfirmed"
  | "too-large"
  | "untypable"
  | "internal";

/** An error as plain data. It has a place if some part of the text is to blame. */
export interface Problem extends Partial<Place> {
  kind: ErrorKind;
  message: string;
  /** For the kind `loop`: a term that is proved to have no normal form. */
  loop?: string;
}

export interface Note extends Partial<Place> {
  kind: "reading" | "doubt" | "several-lines" | "slip" | "corrected" | "unconfirmed";
  message: string;
}

export interface Progress {
  interactions: number;
  /** The memory in use. */
  bytes: number;
}

/** A normal form, in each of its forms. */
export interface Answer {
  /** Null if it is too large to write out, or if only `withNames` can spell its free variables. */
  term: string | null;
  /** As `withNames` gives it, if the option `names` asks and the notation has names. */
  withNames: string | null;
  /** As `--decode` prints it, if it is a numeral, a boolean or a list. */
  data: string | null;
  /** Its λs, applications and variables, in decimal digits. */
  nodes: string;
  check: "confirmed" | "corrected" | "unconfirmed" | "off" | "sound";
  interactions: number;
  beta: number;
}

/** What a term encodes. `λf x. x` is `0n`, though it is false and the empty list too. */
export type Data = bigint | true | Data[] | { term: string };

export interface Size {
  nodes: bigint;
  /** Its length in binary lambda calculus, if it is closed. */
  bits: bigint | null;
}

/** A line of a derivation. */
export interface Step {
  /** The steps before it. */
  step: number;
  text: string;
  /** How it comes from the line before. A `reading` is the same term, by name. */
  by: "beta" | "eta" | "reading";
  /** What the next step contracts. */
  redex: Span | null;
  /** All that it could contract, from the left and from the outside. */
  redexes: Span[];
}

export interface Statement {
  /** Null if it could not be read; so is `place`. */
  kind: "definition" | "import" | "term" | "check" | "derivation" | null;
  place: Place | null;
  /** What `nth` calls its term, or the two sides of its check. */
  terms: number[];
  answer: Answer | null;
  /** For a check or a derivation that was decided. */
  holds: boolean | null;
  error: Problem | null;
  notes: Note[];
}

export interface ScriptResult {
  statements: Statement[];
  /** Such as `2 of 3 checks passed, 1 failed`. */
  summary: string;
}

/** One engine's unchecked run. */
export interface Trial {
  algo: Algorithm;
  purpose: string;
  interactions: number;
  beta: number;
  /** Whether its answer is a sound engine's, if both are known. */
  agrees: boolean | null;
  error: Problem | null;
}

export interface Definition {
  name: string;
  value: string;
  library: "prelude" | "std";
  /** What the library says of it and its neighbours. It may be empty. */
  about: string;
}
