// The package's calls block until they are done, so the page makes them all from workers.

import * as fanmatch from "fanmatch/core";
import type {
  Answer,
  Notation,
  Problem,
  Progress,
  Statement,
  Step,
  StepOptions,
  TermOptions,
  Trial,
} from "fanmatch/core";

/** The largest answer that is shown as a term. */
const MOST_NODES = 20_000;
const ANSWER = { names: true, maxNodes: MOST_NODES };

export type Outcome<T> = { value: T } | { error: Problem };

function attempt<T>(work: () => T): Outcome<T> {
  try {
    return { value: work() };
  } catch (error) {
    const kind = error instanceof fanmatch.FanmatchError ? error.kind : "internal";
    return { error: { kind, message: error instanceof Error ? error.message : String(error) } };
  }
}

/** Each job takes a text and the options for it, and may tell of parts of its result on the way. */
const jobs = {
  /** Tells of all the statements as they are read, and then of each as it is done. */
  script(text: string, options: TermOptions, tell: (part: Statement[] | Statement) => void): string {
    tell(fanmatch.runScript(text, { ...options, reduce: false }).statements);
    return fanmatch.runScript(text, { ...options, ...ANSWER, onStatement: tell }).summary;
  },
  facts: (text: string, options: TermOptions) => ({
    free: fanmatch.freeVariables(text, options),
    type: attempt(() => fanmatch.typeOf(text, { ...options, maxMemory: 16 * 2 ** 20 })),
  }),
  answer: (text: string, options: TermOptions): Answer => fanmatch.normalise(text, { ...options, ...ANSWER }),
  steps(
    text: string,
    { most, ...options }: StepOptions & { most: number },
    tell: (part: Step) => void,
  ): void {
    let isNormal = false;
    for (const step of fanmatch.steps(text, { ...options, names: true })) {
      // A term that still has redexes to click stays the last line.
      if (step.step > most || (step.by === "reading" && !isNormal)) return;
      isNormal = step.redexes.length === 0;
      tell(step);
    }
  },
  diagram: (text: string, options: fanmatch.ReduceOptions): string =>
    fanmatch.diagram(text, { ...options, inline: true }),
  net: fanmatch.netPage,
  engines(text: string, options: TermOptions, tell: (part: Trial) => void): void {
    fanmatch.compare(text, { ...options, onTrial: tell });
  },
  names: (_: string, options: TermOptions) => fanmatch.predefined(options),
};

export type Jobs = typeof jobs;

export interface Order {
  module: WebAssembly.Module;
  job: keyof Jobs;
  text: string;
  options: TermOptions;
}

export type Report = { part: unknown } | { progress: Progress } | Outcome<unknown>;

/** By default each line is answered in its own notation. But the library writes λ as `\`, and only names as MLC does. */
function usualNotation(
  text: string,
  { notation, timeout }: TermOptions,
  job: keyof Jobs,
): Notation | undefined {
  const own = fanmatch.notationOf(text, { notation, timeout });
  if (own === null || (own === "lam" && text.includes("λ"))) return "unicode";
  return job === "names" ? own : undefined;
}

const report = (report: Report): void => postMessage(report);
let hasModule = false;

addEventListener("message", ({ data: { module, job, text, options } }: MessageEvent<Order>) => {
  if (!hasModule) fanmatch.useModule(module);
  hasModule = true;
  const run = (): unknown => {
    const settings = {
      ...options,
      to: options.to ?? usualNotation(text, options, job),
      // The script's own run shows every note.
      onNote: () => undefined,
      onProgress: (progress: Progress) => report({ progress }),
    };
    return jobs[job](text, settings as never, (part: unknown) => report({ part }));
  };
  report(attempt(run));
});
