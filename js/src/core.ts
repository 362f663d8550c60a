// The questions. Each is one request to the module, which does all the work.

import { call } from "./host.js";
import type {
  Answer,
  AnswerOptions,
  Data,
  Definition,
  Notation,
  Options,
  ReduceOptions,
  RunOptions,
  ScriptResult,
  Size,
  Statement,
  Step,
  StepOptions,
  TermOptions,
  Trial,
} from "./types.js";

export { FanmatchError } from "./error.js";
export { useModule } from "./host.js";
export * from "./types.js";

/** The normal form, in the input's notation. */
export function normalForm(text: string, options: TermOptions = {}): string {
  return call({ question: "normalForm", text }, options) as string;
}

/** `--names`: the normal form, with the names of the definitions that it or its parts equal. */
export function withNames(text: string, options: TermOptions = {}): string {
  return call({ question: "withNames", text }, options) as string;
}

/** The normal form in each of its forms, with the engine's counts. */
export function normalise(text: string, options: TermOptions & AnswerOptions = {}): Answer {
  return call({ question: "normalise", text }, options) as Answer;
}

/** A list is its length, and then its elements. */
type Datum = { number: string } | true | { list: number } | { term: string };

/** `--decode`: the normal form as data. A numeral need not fit in memory as a term. */
export function decode(text: string, options: TermOptions = {}): Data {
  const values: Data[] = [];
  // From the end, so that nothing recurses on the depth of lists.
  for (const datum of (call({ question: "decode", text }, options) as Datum[]).reverse()) {
    if (datum === true || "term" in datum) values.push(datum);
    else if ("number" in datum) values.push(BigInt(datum.number));
    else values.push(values.splice(values.length - datum.list).reverse());
  }
  return values[0] as Data;
}

/** `--equal`: whether two terms have one normal form. */
export function equal(text: string, other: string, options: Options = {}): boolean {
  return call({ question: "equal", text, other }, options) as boolean;
}

/** `--steps`: the term, and the term after each step. Lines are found as they are asked for, so there may be no end. */
export function* steps(text: string, options: StepOptions = {}): Generator<Step, void> {
  // Each request starts from the top, so they double in length. Only the first has new notes.
  for (let first = 0, end = 64, hasMore = true; hasMore; [first, end] = [end, 2 * end]) {
    const found: Step[] = [];
    const settings = first === 0 ? options : { ...options, onNote: () => undefined };
    try {
      const request = { question: "steps", text, lines: [first, end] as [number, number] };
      hasMore = call(request, settings, (step: Step) => found.push(step)) as boolean;
    } catch (error) {
      yield* found;
      throw error;
    }
    yield* found;
  }
}

/** `--no-reduce`: the term itself, in the notation `to`. */
export function convert(text: string, options: TermOptions = {}): string {
  return call({ question: "convert", text }, options) as string;
}

/** `--size`: how large the normal form is. */
export function size(text: string, options: ReduceOptions = {}): Size {
  const { nodes, bits } = call({ question: "size", text }, options) as { nodes: string; bits: string | null };
  return { nodes: BigInt(nodes), bits: bits === null ? null : BigInt(bits) };
}

/** `--type`: the input's principal simple type. If it has none, the error's kind is `untypable`. */
export function typeOf(text: string, options: TermOptions = {}): string {
  return call({ question: "typeOf", text }, options) as string;
}

/** `--free`: the input's free variables. */
export function freeVariables(text: string, options: TermOptions = {}): string[] {
  return call({ question: "freeVariables", text }, options) as string[];
}

/** `--diagram`: the normal form as a Tromp diagram, in SVG. An `inline` one is drawn in `currentColor`. */
export function diagram(text: string, options: ReduceOptions & { inline?: boolean } = {}): string {
  return call({ question: "diagram", text }, options) as string;
}

/** `--html`: a page that steps through the net of the engine `algo`, for as long as it has room. */
export function netPage(text: string, options: TermOptions = {}): string {
  return call({ question: "netPage", text }, options) as string;
}

/** `--compare`: each engine by itself, with a limit of 10 million interactions unless `limit` gives another. */
export function compare(
  text: string,
  options: TermOptions & { onTrial?: (trial: Trial) => void } = {},
): Trial[] {
  const { onTrial, ...settings } = options;
  const trials: Trial[] = [];
  call({ question: "compare", text }, settings, (trial: Trial) => {
    trials.push(trial);
    onTrial?.(trial);
  });
  return trials;
}

/** `--script`: runs every statement, each with a budget of its own. One that fails has an `error`, and throws nothing. */
export function runScript(text: string, options: RunOptions = {}): ScriptResult {
  const { onStatement, ...settings } = options;
  const statements: Statement[] = [];
  const summary = call({ question: "runScript", text }, settings, (statement: Statement) => {
    statements.push(statement);
    onStatement?.(statement);
  }) as string;
  return { statements, summary };
}

/** The notation that a term or a script is written in. One that has only names shows none. */
export function notationOf(text: string, options: Options = {}): Notation | null {
  return call({ question: "notationOf", text }, options) as Notation | null;
}

/** The definitions of the prelude and of `std`. */
export function predefined(options: Pick<Options, "to"> = {}): Definition[] {
  return call({ question: "predefined", text: "" }, options) as Definition[];
}
