// The tabs that only show something: the diagram, the net and the engines.

import type { Algorithm, Trial } from "fanmatch/core";
import { setting } from "./address.js";
import { count, make } from "./dom.js";
import { Filling, type Subject, tabLane } from "./subject.js";

export function showDiagram({ text, options }: Subject): void {
  const panel = new Filling("diagram");
  // The library has escaped every name in it.
  const render = (svg: string): Node[] => [
    new DOMParser().parseFromString(svg, "text/html").body.children[0] ?? new Text(),
  ];
  tabLane.run(
    "diagram",
    text,
    { ...options, reduce: setting("drawn") === "answer" },
    {
      onEnd: (outcome) => panel.end(outcome, render),
    },
  );
}

export function showNet({ text, options }: Subject): void {
  const panel = new Filling("net");
  const render = (srcdoc: string): Node[] => [
    Object.assign(make("iframe", ""), { title: "The net, step by step", sandbox: "allow-scripts", srcdoc }),
  ];
  tabLane.run(
    "net",
    text,
    { ...options, algo: setting("engine") as Algorithm },
    {
      onEnd: (outcome) => panel.end(outcome, render),
    },
  );
}

function verdict({ agrees, error }: Trial): HTMLElement {
  if (!error)
    return agrees === null
      ? make("td", "quiet", "unchecked")
      : make("td", agrees ? "good" : "bad", agrees ? "right" : "wrong");
  const words: Record<string, string> = {
    limit: "gave up",
    timeout: "gave up",
    memory: "gave up",
    "no-certificate": "declines",
  };
  return Object.assign(make("td", error.kind in words ? "quiet" : "bad", words[error.kind] ?? error.kind), {
    title: error.message,
  });
}

export function showEngines({ text, options }: Subject): void {
  const panel = new Filling("engines");
  const rows: HTMLElement[] = [];
  tabLane.run("engines", text, options, {
    onPart(trial) {
      const name = make("td", "", trial.algo, make("small", "quiet", trial.purpose));
      rows.push(
        make(
          "tr",
          "",
          name,
          make("td", "", count(trial.interactions)),
          make("td", "", count(trial.beta)),
          verdict(trial),
        ),
      );
      panel.show(...rows);
    },
    onEnd(outcome) {
      panel.show(...rows);
      if ("error" in outcome) panel.fail(outcome.error);
    },
  });
}
