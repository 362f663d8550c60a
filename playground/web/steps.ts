// The tab of β steps, in which the user may choose any redex.

import type { Step, Strategy } from "fanmatch/core";
import { isOn, setting } from "./address.js";
import { button, byId, count, make, plural } from "./dom.js";
import { Filling, type Subject, tabLane } from "./subject.js";

const FIRST_STEPS = 40;
const MOST_STEPS = 2560;
const LONGEST_LINE = 1500;
const MOST_UNDERLINES = 3;

/** Which redex each strategy takes, and what it has reached when there is none left for it. */
const STRATEGIES: Record<Strategy, [takes: string, end: string]> = {
  normal: ["The leftmost, outermost redex first. This finds the normal form if there is one.", "Normal form"],
  applicative: [
    "The leftmost, innermost redex first: arguments are reduced before they are passed.",
    "Normal form",
  ],
  name: ["The redex at the head, and never one under a λ or in an argument.", "Weak head normal form"],
  value: ["Arguments before they are passed, and never a redex under a λ.", "Weak normal form"],
  head: ["The redex at the head, under λs too, and never one in an argument.", "Head normal form"],
};

export type Choice = readonly [step: number, index: number];

/** The user's choices in order, and what they were before each change. */
let choices: Choice[] = [];
let past: Choice[][] = [];
let most = FIRST_STEPS;
/** The line that takes the focus once it is drawn. */
let focusAt: number | undefined;
let onChange: () => void = () => undefined;

export const currentChoices = (): Choice[] => choices;

/** Starts afresh from these choices, which can then be undone one by one. */
export function resetSteps(start: Choice[] = []): void {
  [choices, most, focusAt] = [start, FIRST_STEPS, undefined];
  past = start.map((_, at) => start.slice(0, at));
}

function change(next: Choice[], focus?: number): void {
  past.push(choices);
  [choices, focusAt] = [next, focus];
  onChange();
}

function choose(redex: Element | null | undefined, takesFocus = true): void {
  if (!(redex instanceof HTMLElement) || byId("steps").ariaBusy === "true") return;
  const [step, index] = [Number(redex.closest("li")?.dataset.step), Number(redex.dataset.index)];
  change(
    [...choices.filter(([earlier]) => earlier < step), [step, index]],
    takesFocus ? step + 1 : undefined,
  );
}

function undo(): void {
  focusAt = byId("lines").contains(document.activeElement) ? choices.at(-1)?.[0] : undefined;
  choices = past.pop() ?? choices;
  onChange();
}

/** An application has a blank, a bracket or LaTeX's `\,`; or it is in bits, and begins with 01. */
const isName = (redex: string): boolean => !/[\s(\\]|^01[01]+$/.test(redex);

/** The text, with each redex in a span of its own. */
function marked({ text, redex, redexes }: Step): HTMLElement {
  const line = make("span", "term");
  const length = Math.min(text.length, LONGEST_LINE);
  const open = [{ element: line, end: Infinity, height: -1 }];
  let written = 0;
  const writeTo = (at: number): void => {
    for (let top = open.at(-1); top; top = open.at(-1)) {
      const end = Math.min(at, top.end);
      top.element.append(text.slice(written, end));
      written = end;
      const parent = open.at(-2);
      if (top.end > at || !parent) return;
      top.element.style.setProperty("--height", String(Math.min(top.height, MOST_UNDERLINES)));
      parent.height = Math.max(parent.height, top.height + 1);
      open.pop();
    }
  };
  for (const [index, [start, end]] of redexes.entries()) {
    if (start >= length) break;
    writeTo(start);
    const element = make("span", start === redex?.[0] && end === redex[1] ? "redex next" : "redex");
    Object.assign(element, { tabIndex: -1, role: "button" }).dataset.index = String(index);
    if (isName(text.slice(start, end))) element.title = "The redex is inside this definition";
    open.at(-1)?.element.append(element);
    open.push({ element, end: Math.min(end, length), height: 0 });
  }
  writeTo(length);
  if (length < text.length) line.append(make("span", "quiet", `… (${count(text.length)} characters)`));
  return line;
}

function row(step: Step): HTMLElement {
  const sign = { beta: `${step.step} →β`, eta: `${step.step} →η`, reading: "=" }[step.by];
  const isOwn = step.by !== "reading" && choices.some(([before]) => before === step.step - 1);
  const by = make("span", isOwn ? "by own" : "by", step.step === 0 && step.by === "beta" ? "" : sign);
  if (isOwn) by.title = "You chose this step";
  const row = make("li", "", by, marked(step));
  if (step.by !== "reading") row.dataset.step = String(step.step);
  return row;
}

const mainRedex = (row: Element | null | undefined): HTMLElement | undefined =>
  row?.querySelector<HTMLElement>(".next") ?? row?.querySelector<HTMLElement>(".redex") ?? undefined;

/** The list is one stop for Tab: the redex that last had the focus. */
function makeStop(redex: HTMLElement | undefined): HTMLElement | undefined {
  if (!redex) return undefined;
  for (const old of byId("lines").querySelectorAll<HTMLElement>("[tabindex='0']")) old.tabIndex = -1;
  redex.tabIndex = 0;
  return redex;
}

export function showSteps({ text, options }: Subject): void {
  const [panel, strategy, byHand] = [new Filling("steps"), setting("strategy") as Strategy, isOn("byHand")];
  const [takes, end] = STRATEGIES[strategy];
  const reached = (choices.at(-1)?.[0] ?? -1) + 1;
  const steps: Step[] = [];
  byId("strategy-about").textContent = takes;
  button("undo").disabled = past.length === 0;
  button("restart").disabled = choices.length === 0;
  tabLane.run(
    "steps",
    text,
    { ...options, strategy, choices, most: reached + (byHand ? 0 : most) },
    {
      onPart: (step) => steps.push(step),
      onEnd(outcome) {
        const rows = steps.map(row);
        const last = steps.at(-1);
        panel.show(...rows);
        button("more").hidden = "error" in outcome || !last?.redex || (!byHand && most >= MOST_STEPS);
        button("more").textContent = byHand ? "Take the marked step" : "Show more";
        if ("error" in outcome) panel.fail(outcome.error);
        else if (last && !last.redex)
          panel.say(make("span", "good", `${end}, after ${plural(last.step, "step")}.`));
        else if (last && !byHand) panel.say(`Not finished after ${plural(last.step, "step")}.`);
        const stop = makeStop(mainRedex(rows[focusAt ?? reached]) ?? mainRedex(rows.findLast(mainRedex)));
        if (focusAt !== undefined) stop?.focus();
        focusAt = undefined;
      },
    },
  );
}

function move(event: KeyboardEvent): void {
  const { key, target } = event;
  const row = target instanceof HTMLElement ? target.closest("li") : null;
  if (!row) return;
  const redexes = [...row.querySelectorAll<HTMLElement>(".redex")];
  const at = redexes.findIndex((redex) => redex === target);
  const neighbours: Record<string, HTMLElement | undefined> = {
    ArrowLeft: redexes[at - 1],
    ArrowRight: redexes[at + 1],
    ArrowUp: mainRedex(row.previousElementSibling),
    ArrowDown: mainRedex(row.nextElementSibling),
  };
  if (key === "Enter" || key === " ") choose(redexes[at]);
  else if (key === "z" && (event.ctrlKey || event.metaKey)) undo();
  else if (key in neighbours) makeStop(neighbours[key])?.focus();
  else return;
  event.preventDefault();
}

/** `changed` is called when the steps must be shown again. */
export function listenToSteps(changed: () => void): void {
  onChange = changed;
  byId("lines").addEventListener("keydown", move);
  byId("lines").addEventListener("click", ({ target }) => {
    // A drag selects text to copy.
    if (target instanceof Element && getSelection()?.type !== "Range") choose(target.closest(".redex"));
  });
  button("undo").addEventListener("click", undo);
  button("restart").addEventListener("click", () => change([]));
  button("more").addEventListener("click", () => {
    if (isOn("byHand")) {
      choose(byId("lines").querySelector("li:last-child .next"), false);
    } else {
      most *= 2;
      onChange();
    }
  });
}
