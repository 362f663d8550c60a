// The card above the tabs: the chosen term's answer, type and free variables.

import type { Answer, Statement } from "fanmatch/core";
import { byId, count, cut, make, sentence } from "./dom.js";
import { Lane } from "./lane.js";
import { explain } from "./results.js";
import type { Subject } from "./subject.js";
import type { Jobs, Outcome } from "./worker.js";

const LONGEST_TEXT = 100_000;

type Row = [name: string, ...content: (Node | string)[]];

const lane = new Lane();
let facts: Outcome<ReturnType<Jobs["facts"]>> | undefined;
let answer: Outcome<Answer> | undefined;

const code = (text: string): HTMLElement => make("code", "", cut(text, LONGEST_TEXT));
const quiet = (...words: (Node | string)[]): HTMLElement => make("span", "quiet", ...words);

function answerRows(): Row[] {
  if (!answer) return [["Normal form", quiet("…")]];
  if ("error" in answer) return [["Normal form", make("span", "doubt", ...sentence(explain(answer.error)))]];
  const { withNames, data, nodes, check } = answer.value;
  const term = answer.value.term ?? withNames;
  const rows: Row[] = [
    ["Normal form", term === null ? quiet(`Too large to show: ${count(BigInt(nodes))} nodes.`) : code(term)],
  ];
  // It is worth a row if it has a name in place of some λ, and so is shorter.
  const words = (text: string | null): number => text?.match(/[^\s().,:]+/g)?.length ?? 0;
  if (withNames !== null && withNames !== data && words(withNames) < words(term))
    rows.push(["By name", code(withNames)]);
  if (data !== null) rows.push(["As data", code(data)]);
  if (check === "unconfirmed")
    rows.push(["Beware", make("span", "doubt", "No sound engine finished, so this may be wrong.")]);
  return rows;
}

function factRows(): Row[] {
  if (!facts) return [["Type", quiet("…")]];
  if ("error" in facts) return [["Type", quiet(...sentence(facts.error.message))]];
  const { type, free } = facts.value;
  const rows: Row[] = [["Type", "value" in type ? code(type.value) : quiet(...sentence(type.error.message))]];
  return free.length > 0 ? [...rows, ["Free", code(free.join(", "))]] : rows;
}

function render(): void {
  const rows = [...answerRows(), ...factRows()];
  byId("facts").replaceChildren(
    ...rows.flatMap(([name, ...content]) => [make("dt", "", name), make("dd", "", ...content)]),
  );
}

/** A term's answer comes from the run of the script, which may not have reached it yet. */
export function showAnswer({ kind, answer: value, error }: Statement): void {
  if (kind !== "term") return;
  answer = value ? { value } : error ? { error } : undefined;
  render();
}

export function showCard({ text, options }: Subject, statement: Statement | undefined): void {
  const place = statement?.place;
  byId("subject-line").textContent = place ? `Line ${place.line}` : "No term yet";
  byId("subject-text").textContent = place ? cut(text.slice(...place.span).replace(/\s+/g, " "), 120) : "";
  byId("sides").hidden = statement?.kind !== "check";
  [facts, answer] = [undefined, undefined];
  if (!statement) {
    lane.cancel();
    byId("facts").replaceChildren(make("dt", "", "Write one on a line of its own, and it is reduced here."));
    return;
  }
  showAnswer(statement);
  const findAnswer = (): void =>
    lane.run("answer", text, options, {
      onEnd(outcome) {
        answer = outcome;
        render();
      },
    });
  lane.run("facts", text, options, {
    onEnd(outcome) {
      facts = outcome;
      if (statement.kind === "check" && "error" in outcome) answer = outcome;
      else if (statement.kind === "check") findAnswer();
      render();
    },
  });
}
