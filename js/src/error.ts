import type { ErrorKind, Note, Problem, Span } from "./types.js";

/** The message, after its place if it has one. */
export function placed({ file, line, column, message }: Problem | Note): string {
  const place = line === undefined ? undefined : `line ${line}, column ${column ?? 1}`;
  return [file, place, message].filter(Boolean).join(": ");
}

/** Bad input, or no answer. */
export class FanmatchError extends Error implements Problem {
  override readonly name = "FanmatchError";
  declare readonly kind: ErrorKind;
  declare readonly file?: string;
  declare readonly line?: number;
  declare readonly column?: number;
  declare readonly span?: Span;
  declare readonly loop?: string;

  constructor(problem: Problem) {
    super(placed(problem));
    Object.assign(this, problem, { message: this.message });
  }
}
