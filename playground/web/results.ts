// What the editor shows beside each statement.

import { type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { Answer, Note, Problem, Span, Statement } from "fanmatch/core";
import { count, cut, make, prose } from "./dom.js";

const LONGEST_ANSWER = 100;
const LONGEST_MESSAGE = 500;

type Tone = "answer" | "good" | "bad" | "doubt" | "quiet";

class Result extends WidgetType {
  constructor(
    readonly tone: Tone,
    readonly text: string,
    readonly aside = "",
  ) {
    super();
  }

  override eq(other: Result): boolean {
    return this.tone === other.tone && this.text === other.text && this.aside === other.aside;
  }

  /** A click puts the cursor on its line. */
  override ignoreEvent(): boolean {
    return false;
  }

  toDOM(): HTMLElement {
    const result = make(
      "span",
      `result ${this.tone}`,
      ...(this.tone === "answer" ? [this.text] : prose(this.text)),
    );
    if (this.aside) result.append(make("span", "quiet", ` ${this.aside}`));
    return result;
  }
}

/** A number or a list as such, and anything else with the names that it has. */
function ofAnswer({ term, withNames, data, nodes }: Answer): Result {
  const show = (text: string, aside = ""): Result =>
    new Result("answer", `⇒\u00a0${cut(text, LONGEST_ANSWER)}`, aside);
  const text = withNames ?? term;
  if (data !== null && /^(\d+$|\[)/.test(data)) return show(data);
  if (text === null) return show(`a term of ${count(BigInt(nodes))} nodes`);
  if (data?.startsWith("0")) return show(text, `(${data})`);
  const isName = text !== term && !/[\s(.]/.test(text);
  return show(text, isName && term && term.length < 30 ? `= ${term}` : "");
}

/** The message, in the page's own terms where it has a remedy. */
export function explain({ kind, message }: Problem): string {
  return kind === "timeout"
    ? "the time ran out: it may never end, or need the longer time under Options"
    : message;
}

const isFault = ({ kind }: Problem): boolean => ["syntax", "ambiguous", "import"].includes(kind);

function ofStatement({ answer, holds, error }: Statement): Result | undefined {
  if (answer) return ofAnswer(answer);
  if (!error) return holds ? new Result("good", "✓ holds") : undefined;
  const message = cut(explain(error), LONGEST_MESSAGE);
  return isFault(error) || holds === false ? new Result("bad", `✗ ${message}`) : new Result("doubt", message);
}

/** Whether a statement has been read, and is still to be answered or checked. */
export const isPending = ({ kind, answer, holds, error }: Statement): boolean =>
  (kind === "term" || kind === "check" || kind === "derivation") && !answer && !error && holds === null;

function decorate(doc: Text, statement: Statement, pending: string): Range<Decoration>[] {
  const { place, error, notes, kind } = statement;
  const ranges: Range<Decoration>[] = [];
  const within = (at: number): number => Math.min(at, doc.length);
  const beside = (span: Span | undefined, widget: Result | undefined): void => {
    // A span may end in the blank lines after its statement.
    let line = doc.lineAt(within(span?.[1] ?? doc.length));
    while (line.number > 1 && line.text.trim() === "") line = doc.line(line.number - 1);
    if (widget) ranges.push(Decoration.widget({ widget, side: 1 }).range(line.to));
  };
  const underline = ({ span }: Problem | Note, className: string): void => {
    const to = within(span?.[1] ?? 0);
    const from = Math.max(0, Math.min(span?.[0] ?? 0, to - 1));
    if (from < to) ranges.push(Decoration.mark({ class: className }).range(from, to));
  };
  beside(
    error?.span ?? place?.span,
    isPending(statement) ? new Result("quiet", pending) : ofStatement(statement),
  );
  if (error && (isFault(error) || (kind === "derivation" && error.kind === "failed")))
    underline(error, "fault");
  for (const note of notes) {
    beside(
      note.span,
      new Result(note.kind === "reading" ? "quiet" : "doubt", cut(note.message, LONGEST_MESSAGE)),
    );
    if (note.kind === "slip" || note.kind === "doubt") underline(note, "fault mild");
  }
  return ranges;
}

/** Decorations that move with the text until an effect replaces them. */
function layer(): [StateField<DecorationSet>, (view: EditorView, ranges: Range<Decoration>[]) => void] {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) =>
      effects.find((effect) => effect.is(replace))?.value ?? old.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });
  return [field, (view, ranges) => view.dispatch({ effects: replace.of(Decoration.set(ranges, true)) })];
}

const [resultField, setResults] = layer();
const [chosenField, setChosen] = layer();

export const results = [resultField, chosenField];

/** `pending` is what stands beside a statement that is not done. */
export function showResults(view: EditorView, statements: Statement[], pending: string): void {
  setResults(
    view,
    statements.flatMap((statement) => decorate(view.state.doc, statement, pending)),
  );
}

export function showChosen(view: EditorView, span: Span | undefined): void {
  const { doc } = view.state;
  const [first = 1, last = 0] = span?.map((at) => doc.lineAt(Math.min(at, doc.length)).number) ?? [];
  const line = Decoration.line({ class: "chosen" });
  setChosen(
    view,
    Array.from({ length: last - first + 1 }, (_, at) => line.range(doc.line(first + at).from)),
  );
}
