// What the right-hand side of the page is about.

import type { Problem, TermOptions } from "fanmatch/core";
import { byId, find, sentence } from "./dom.js";
import { Lane } from "./lane.js";
import { explain } from "./results.js";
import type { Outcome } from "./worker.js";

/** A script, with the options that say which of its terms is meant. Without `nth` it has none. */
export interface Subject {
  text: string;
  options: TermOptions;
}

/** Only one tab is in sight at a time. */
export const tabLane = new Lane();

/** A tab's panel while it is being filled. */
export class Filling {
  readonly #panel: HTMLElement;

  constructor(id: string) {
    this.#panel = byId(id);
    this.#panel.ariaBusy = "true";
    this.say();
  }

  say(...words: (Node | string)[]): void {
    find(".ending", HTMLElement, this.#panel).replaceChildren(...words);
  }

  show(...content: Node[]): void {
    find(".output", HTMLElement, this.#panel).replaceChildren(...content);
    this.#panel.ariaBusy = "false";
  }

  fail(error: Problem): void {
    this.say(...sentence(explain(error)));
  }

  /** Shows the value as `render` makes it, or else the error. */
  end<T>(outcome: Outcome<T>, render: (value: T) => Node[]): void {
    this.show(...("value" in outcome ? render(outcome.value) : []));
    if ("error" in outcome) this.fail(outcome.error);
  }
}
