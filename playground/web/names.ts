// The tab of predefined names.

import type { Definition } from "fanmatch/core";
import { find, make, prose } from "./dom.js";
import { Filling, type Subject, tabLane } from "./subject.js";

const HEADINGS = { prelude: "Predefined", std: "After `import std`" };

const filter = find("#filter", HTMLInputElement);
let definitions: Definition[] = [];
let onPick: (definition: Definition) => void = () => undefined;

function entry(definition: Definition): HTMLElement {
  const name = make("button", "", definition.name);
  name.addEventListener("click", () => onPick(definition));
  return make("div", "definition", name, make("code", "", definition.value));
}

function render(): Node[] {
  const sought = filter.value.trim().toLowerCase();
  const found = definitions.filter(({ name, about }) => `${name} ${about}`.toLowerCase().includes(sought));
  const nodes = found.flatMap((definition, at) => {
    const { library, about } = definition;
    const heading = library === found[at - 1]?.library ? [] : [make("h3", "", ...prose(HEADINGS[library]))];
    const comment = about && about !== found[at - 1]?.about ? [make("p", "about", about)] : [];
    return [...heading, ...comment, entry(definition)];
  });
  return nodes.length > 0 ? nodes : [make("p", "about", "No name has that in it.")];
}

export function showNames({ text, options }: Subject): void {
  const panel = new Filling("names");
  tabLane.run("names", text, options, {
    onEnd(outcome) {
      if ("value" in outcome) definitions = outcome.value;
      panel.end(outcome, render);
    },
  });
}

export function listenToNames(picked: typeof onPick): void {
  onPick = picked;
  filter.addEventListener("input", () => new Filling("names").show(...render()));
}
