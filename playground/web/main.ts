// The page: runs the script as it is typed, and keeps the chosen term, the open tab and the address in step.

import type { ViewUpdate } from "@codemirror/view";
import {
  ALGORITHMS,
  type Format,
  NOTATIONS,
  type Notation,
  type Statement,
  type TermOptions,
} from "fanmatch/core";
import {
  type Fields,
  applySettings,
  changedSettings,
  controls,
  isOn,
  readAddress,
  setting,
  writeAddress,
} from "./address.js";
import { showAnswer, showCard } from "./card.js";
import { button, byId, count, find } from "./dom.js";
import { makeEditor, typeName } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { Lane, stopLanes, watchLanes } from "./lane.js";
import { listenToNames, showNames } from "./names.js";
import { isPending, showChosen, showResults } from "./results.js";
import { type Choice, currentChoices, listenToSteps, resetSteps, showSteps } from "./steps.js";
import { Filling, type Subject, tabLane } from "./subject.js";
import { listenToTabs, openTab, selectTab } from "./tabs.js";
import { showDiagram, showEngines, showNet } from "./views.js";

const PAUSE_AFTER_TYPING = 350;
/** Results are drawn in batches, so that a quick script never shows as unfinished. */
const PAUSE_BEFORE_DRAWING = 120;
const TABS: Record<string, (subject: Subject) => void> = {
  steps: showSteps,
  diagram: showDiagram,
  net: showNet,
  engines: showEngines,
  names: showNames,
};

const lane = new Lane();
const view = makeEditor(onUpdate);
/** The statements of the text, unless it has changed since it was read. */
let statements: Statement[] | undefined;
/** The chosen term, by its number in the script. */
let nth = 0;
let typingTimer: number | undefined;
let drawingTimer: number | undefined;

const chosen = (): Statement | undefined => statements?.find(({ terms }) => terms.includes(nth));
const sides = [...byId("sides").querySelectorAll("input")];

function scriptOptions(): TermOptions {
  return {
    notation: (setting("notation") || undefined) as Format | undefined,
    to: (setting("to") || undefined) as Notation | undefined,
    selfReference: (setting("selfReference") || undefined) as TermOptions["selfReference"],
    timeout: Number(setting("timeout")),
    eta: isOn("eta"),
    prelude: isOn("prelude"),
    asOneTerm: isOn("whole"),
  };
}

const subject = (): Subject => ({ text: view.state.doc.toString(), options: { ...scriptOptions(), nth } });

function currentAddress(): string {
  const fields = changedSettings();
  if (openTab() !== "steps") fields.set("tab", openTab());
  if (nth > 0) fields.set("nth", String(nth));
  if (currentChoices().length > 0)
    fields.set(
      "choices",
      currentChoices()
        .map((choice) => choice.join("."))
        .join("-"),
    );
  return new URL(writeAddress(fields.set("text", view.state.doc.toString())), location.href).href;
}

function saveAddress(): void {
  try {
    history.replaceState(null, "", currentAddress());
  } catch {
    // Safari refuses changes that come too fast. The next one makes up for it.
  }
}

function showTab(): void {
  saveAddress();
  if (!statements) return;
  if (chosen() ?? openTab() === "names") return TABS[openTab()]?.(subject());
  tabLane.cancel();
  new Filling(openTab()).show();
  button("more").hidden = true;
}

function showSubject(): void {
  const statement = chosen();
  for (const [side, radio] of sides.entries()) radio.checked = statement?.terms[side] === nth;
  showChosen(view, statement?.place?.span);
  showCard(subject(), statement);
  showTab();
}

/** The term on the cursor's line. Where there is none, or the chosen one is there too, the choice stays. */
function termAtCursor(): number | undefined {
  const { head } = view.state.selection.main;
  const { from, to } = view.state.doc.lineAt(head);
  const here = statements?.filter(
    ({ place, terms }) => terms.length > 0 && place && place.span[0] <= to && from <= place.span[1],
  );
  const statement = here?.findLast(({ place }) => place && place.span[0] <= head) ?? here?.[0];
  return statement?.terms.includes(nth) ? nth : statement?.terms[0];
}

function choose(term: number | undefined): void {
  if (term === undefined || term === nth) return;
  nth = term;
  resetSteps();
  byId("steps").scrollTop = 0;
  showSubject();
}

function draw(pending = "…"): void {
  clearTimeout(drawingTimer);
  drawingTimer = undefined;
  if (!statements) return;
  showResults(view, statements, pending);
  byId("editor").classList.remove("stale");
}

/** Drops all that is known of the text, which has changed. */
function forget(): void {
  clearTimeout(typingTimer);
  lane.cancel();
  statements = undefined;
  byId("editor").classList.add("stale");
}

function run(followsCursor: boolean): void {
  forget();
  saveAddress();
  byId("summary").textContent = "";
  let done = 0;
  lane.run("script", view.state.doc.toString(), scriptOptions(), {
    onPart(part) {
      drawingTimer ??= window.setTimeout(draw, PAUSE_BEFORE_DRAWING);
      if (Array.isArray(part)) {
        statements = part;
        const last = part.flatMap(({ terms }) => terms).at(-1) ?? 0;
        const term = (followsCursor ? termAtCursor() : undefined) ?? Math.min(nth, last);
        if (term !== nth) resetSteps();
        nth = term;
        showSubject();
      } else if (statements) {
        statements[done++] = part;
        if (part.terms.includes(nth)) showAnswer(part);
      }
    },
    onEnd(outcome) {
      const statement = chosen();
      if ("error" in outcome && statement && isPending(statement))
        showAnswer({ ...statement, error: outcome.error });
      byId("summary").textContent = "value" in outcome ? outcome.value : outcome.error.message;
      draw("not run");
    },
  });
}

function onUpdate({ docChanged, selectionSet, transactions }: ViewUpdate): void {
  if (transactions.some((transaction) => transaction.isUserEvent("load"))) return;
  if (docChanged) {
    forget();
    resetSteps();
    typingTimer = window.setTimeout(() => run(true), PAUSE_AFTER_TYPING);
  } else if (selectionSet) {
    choose(termAtCursor());
  }
}

/** The text that was there can be had back by the editor's undo. */
function load(fields: Fields): void {
  const choices = [...(fields.get("choices") ?? "").matchAll(/(\d{1,4})\.(\d{1,6})/g)];
  applySettings(fields);
  selectTab(fields.get("tab"));
  resetSteps(choices.map(([, step, index]): Choice => [Number(step), Number(index)]));
  nth = Math.max(0, Number.parseInt(fields.get("nth") ?? "") || 0);
  const changes = { from: 0, to: view.state.doc.length, insert: fields.get("text") ?? EXAMPLES[0]?.[1] };
  view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true, userEvent: "load" });
  run(false);
}

function openAddress(): void {
  const { fields, isMangled } = readAddress(location.hash);
  load(fields);
  byId("notice").hidden = !isMangled;
}

async function share(): Promise<void> {
  try {
    await navigator.clipboard.writeText(currentAddress());
    button("share").textContent = "Copied";
    setTimeout(() => (button("share").textContent = "Copy link"), 1500);
  } catch {
    prompt("Copy this address:", currentAddress());
  }
}

function fill(name: string, values: readonly string[]): void {
  for (const value of values) find(`select[name=${name}]`, HTMLSelectElement).add(new Option(value));
}

fill("to", NOTATIONS);
fill("notation", [...NOTATIONS, "textbook"]);
fill(
  "engine",
  ALGORITHMS.filter((name) => name !== "auto" && name !== "lazy"),
);

const examples = find("#examples", HTMLSelectElement);
for (const [at, [name]] of EXAMPLES.entries()) examples.add(new Option(name, String(at)));
examples.addEventListener("change", () => {
  const [, text, tab = "steps"] = EXAMPLES[examples.selectedIndex - 1] ?? [];
  if (text === undefined) return;
  // So that Back returns to the user's own work.
  history.pushState(null, "", location.href);
  load(new Map(Object.entries({ text, tab, to: setting("to"), lambda: setting("lambda") })));
});

examples.addEventListener("blur", () => (examples.selectedIndex = 0));

for (const control of controls()) {
  control.addEventListener("change", () => {
    const { name } = control;
    // A choice is a redex's number in its line, which these can change.
    if (["to", "notation", "strategy", "eta", "prelude", "whole", "selfReference"].includes(name))
      resetSteps();
    if (["lambda", "large"].includes(name)) saveAddress();
    else if (["strategy", "byHand", "drawn", "engine"].includes(name)) showTab();
    else run(false);
  });
}
for (const [side, radio] of sides.entries())
  radio.addEventListener("change", () => choose(chosen()?.terms[side]));
for (const sign of byId("signs").children) {
  // The editor keeps the focus, and so a phone keeps its keyboard.
  sign.addEventListener("pointerdown", (event) => event.preventDefault());
  sign.addEventListener("click", () => {
    view.dispatch(view.state.replaceSelection(sign.textContent));
    view.focus();
  });
}
listenToTabs(showTab);
listenToSteps(showTab);
listenToNames(({ name, library }) => typeName(view, name, library === "std" ? "import std" : undefined));
watchLanes((isBusy, progress) => {
  button("stop").disabled = !isBusy;
  if (progress)
    byId("progress").textContent =
      `${count(progress.interactions)} steps, ${count(Math.round(progress.bytes / 2 ** 20))} MiB`;
  else if (!isBusy) byId("progress").textContent = "";
});
button("run").addEventListener("click", () => run(false));
button("stop").addEventListener("click", stopLanes);
button("share").addEventListener("click", () => void share());

const options = find("#options", HTMLDetailsElement);
addEventListener("pointerdown", ({ target }) => {
  if (target instanceof Node && !options.contains(target)) options.open = false;
});
addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey)) run(view.hasFocus);
  else if (key === "Escape" && options.open) options.open = false;
  else if (key === "Escape") stopLanes();
});
addEventListener("hashchange", openAddress);
openAddress();
