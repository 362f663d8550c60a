"use strict";
const element = (id) => document.getElementById(id);
const run = JSON.parse(element("run").textContent);
const last = run.frames.length - 1;
const suspects = new Set((run.history ?? []).map((event) => event.agent));
const drawn = new Map();
let now = 0;
let timer = null;
// The camera follows the net until the user moves it.
const camera = { x: 0, y: 0, scale: 1, follows: true };

function aim(glides) {
  element("camera").classList.toggle("glides", glides);
  element("camera").style.transform = `translate(${camera.x}px, ${camera.y}px) scale(${camera.scale})`;
}

// Keeps the whole net in view, or the active pair if the whole would be too small to read.
// It moves only when it must, so that the picture stays still. `whole` shows all at any size.
function fit(always, whole) {
  const frame = run.frames[now];
  const view = element("net").getBoundingClientRect();
  const fitting = Math.min(1.3, view.width / frame.bounds[2], view.height / frame.bounds[3]);
  const scale = whole ? fitting : Math.max(fitting, 0.65);
  const [, , pairX, pairY] = frame.agents[frame.focus ?? 0];
  const [left, top, width, height] = scale === fitting ? frame.bounds : [pairX - 150, Math.max(-30, pairY - 100), 300, 300];
  const [x, y] = [camera.x + left * camera.scale, camera.y + top * camera.scale];
  const inside = x >= 0 && y >= -1 && x + width * camera.scale <= view.width && y + height * camera.scale <= view.height + 1;
  if (!always && inside && camera.scale > 0.8 * scale) return;
  const centred = view.height / 2 - (top + height / 2) * scale;
  Object.assign(camera, { scale, x: view.width / 2 - (left + width / 2) * scale, y: Math.min(centred, 30 * scale), follows: true });
  aim(!always);
}

function pan(dx, dy) {
  Object.assign(camera, { x: camera.x + dx, y: camera.y + dy, follows: false });
  aim(false);
}

function zoom(factor, pointer) {
  const view = element("net").getBoundingClientRect();
  const [x, y] = pointer ? [pointer.clientX - view.left, pointer.clientY - view.top] : [view.width / 2, view.height / 2];
  const ratio = Math.min(8, Math.max(0.02, camera.scale * factor)) / camera.scale;
  camera.scale *= ratio;
  pan((x - camera.x) * (1 - ratio), (y - camera.y) * (1 - ratio));
}

// Glyphs and wires are markup in which every name is already escaped. All else is set as text.
function draw(frame) {
  const gone = new Set(drawn.keys());
  for (const [number, glyph, x, y] of frame.agents) {
    if (!gone.delete(number)) {
      const group = document.createElementNS(element("net").namespaceURI, "g");
      group.dataset.agent = number;
      group.classList.toggle("suspect", suspects.has(number));
      drawn.set(number, element("agents").appendChild(group));
    }
    drawn.get(number).innerHTML = run.glyphs[glyph];
    drawn.get(number).style.transform = `translate(${x}px, ${y}px)`;
  }
  for (const number of gone) {
    drawn.get(number).remove();
    drawn.delete(number);
  }
  element("wires").innerHTML = frame.wires;
  // A wire is too thin to point at, so each has a wide, unseen twin.
  for (const wire of wires()) element("wires").appendChild(wire.cloneNode()).setAttribute("class", "reach");
}

const wires = () => [...element("wires").querySelectorAll(".wire[data-ends]")];
const ends = (wire) => wire.dataset.ends.split(" ").map(Number);

// Lights a wire with its ends, a fan with all of its number, or a λ with the uses of its variable.
function light(target) {
  for (const lit of element("net").querySelectorAll(".lit")) lit.classList.remove("lit");
  const groups = run.frames[now].agents.map(([number]) => drawn.get(number));
  const [group, fan] = [target.closest("[data-agent]"), target.closest("[data-fan]")?.dataset.fan];
  const lit = [];
  if (target.dataset.ends) {
    const twins = wires().filter((wire) => wire.getAttribute("d") === target.getAttribute("d"));
    lit.push(...twins, ...ends(target).slice(0, 2).map((agent) => groups[agent]));
  } else if (fan) {
    lit.push(...element("agents").querySelectorAll(`[data-fan="${fan}"]`));
  } else if (group) {
    const reached = new Set([groups.indexOf(group)]);
    const sharers = new Set(reached);
    for (const agent of sharers) {
      for (const wire of wires().filter((wire) => ends(wire)[1] === agent && ends(wire)[2])) {
        const [user] = ends(wire);
        lit.push(wire);
        reached.add(user);
        if (!groups[user].querySelector("circle.body")) sharers.add(user);
      }
    }
    lit.push(...[...reached].map((agent) => groups[agent]));
  }
  for (const part of lit) part.classList.add("lit");
}

function fillTable(id, rows, fresh) {
  element(id).replaceChildren();
  for (const cells of rows) {
    const row = element(id).insertRow();
    row.classList.toggle("fresh", fresh(cells));
    for (const cell of cells) row.insertCell().textContent = cell;
  }
}

function tell(frame) {
  const past = run.frames.slice(0, now);
  const counts = new Map([["interactions", now], ["agents now", frame.agents.length]]);
  for (const { rule } of past) counts.set(rule, (counts.get(rule) ?? 0) + 1);
  fillTable("counts", counts, ([rule]) => rule === past.at(-1)?.rule);
  const entries = past.flatMap(({ phi }, index) => (phi ? [[...phi[0], phi[1][2], index + 1]] : []));
  fillTable("phi", entries, (cells) => cells[4] === now);
  const crossings = past.flatMap(({ crossing }, index) =>
    (crossing ? [[crossing.copied, crossing.copier, crossing.copies.join(", "), index + 1]] : []));
  fillTable("crossings", crossings, (cells) => cells[3] === now);

  element("position").textContent = `step ${now} of ${last}`;
  element("scrub").value = now;
  element("rule").textContent = frame.rule ?? "nothing";
  element("explanation").textContent = frame.explanation ?? "No rule applies to the red pair.";
  element("equation").textContent = frame.equation;
  element("read").textContent = frame.read;
  if (now === last) element("lineage").open = true;
  element("next").hidden = !frame.equation;
  element("term").textContent = frame.term;
  element("meaning").hidden = !frame.term || (now === last && !frame.equation);
  element("failure").hidden = !run.failure || (now < last && !run.cause);
  element("cut").hidden = now < last || !run.cut;
  // A finished net is one box, which cannot hold a long answer.
  element("finale").hidden = now < last || frame.agents.length > 1;
  element("finale").textContent = frame.term ?? frame.read;
  element("answer").hidden = now < last || (!run.normalForm && !!(run.failure ?? run.cut));
  element("normal-form").textContent = now < last ? "" : run.normalForm ?? frame.read;
}

function show(step) {
  now = Math.max(0, Math.min(last, step));
  draw(run.frames[now]);
  tell(run.frames[now]);
  if (camera.follows) fit(false);
  if (now === last) pause();
}

function pause() {
  clearInterval(timer);
  timer = null;
  element("play").textContent = "Play";
}

function play() {
  if (timer !== null) return pause();
  if (now === last) show(0);
  timer = setInterval(() => show(now + 1), 800);
  element("play").textContent = "Pause";
}

function go(step) {
  pause();
  show(step);
}

function nextBeta() {
  const step = run.frames.findIndex((frame, index) => index > now && frame.beta);
  go(step < 0 ? last : step);
}

const actions = [
  ["first", ["Home"], () => go(0)],
  ["back", ["ArrowLeft"], () => go(now - 1)],
  ["play", [" "], play],
  ["forward", ["ArrowRight"], () => go(now + 1)],
  ["next-beta", ["b", "B"], nextBeta],
  ["last", ["End"], () => go(last)],
  ["to-cause", ["w", "W"], () => go(run.cause?.state ?? now)],
  ["zoom-out", ["-"], () => zoom(0.8)],
  ["zoom-in", ["+", "="], () => zoom(1.25)],
  ["fit", ["0"], () => fit(true, true)],
];
const pans = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

for (const [id, , action] of actions) element(id).addEventListener("click", action);
document.addEventListener("keydown", (event) => {
  const pressesButton = event.key === " " && event.target.matches?.("button, summary");
  if (event.ctrlKey || event.metaKey || event.altKey || pressesButton) return;
  const action = event.shiftKey && pans[event.key]
    ? () => pan(...pans[event.key])
    : actions.find(([, keys]) => keys.includes(event.key))?.[2];
  if (!action) return;
  event.preventDefault();
  action();
});
element("scrub").addEventListener("input", (event) => go(Number(event.target.value)));
element("net").addEventListener("pointermove", (event) => event.buttons === 1 && pan(event.movementX, event.movementY));
element("net").addEventListener("pointerover", (event) => light(event.target));
element("net").addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15, event);
}, { passive: false });
addEventListener("resize", () => camera.follows && fit(true));

for (const { state, text } of run.history ?? []) {
  const button = Object.assign(document.createElement("button"), { textContent: `step ${state}` });
  button.addEventListener("click", () => go(state));
  element("history").appendChild(document.createElement("li")).append(button, text);
}
element("lineage").hidden = !run.history;
element("table").hidden = !run.hasPhi;
element("histories").hidden = !run.hasHistories;
element("failure-text").textContent = run.failure;
element("cut-text").textContent = run.cut;
element("cause").hidden = !run.cause;
element("cause-text").textContent = run.cause?.text;
element("cause-step").textContent = run.cause?.state > last ? `${run.cause.state}, past the end of this page` : run.cause?.state;
element("to-cause").hidden = run.cause?.state > last;
element("title").textContent = document.title = run.title;
element("scrub").max = last;
// An address that ends in #12 opens at that step, and a failed run where it goes wrong.
const asked = Number.parseInt(location.hash.slice(1), 10);
show(Number.isNaN(asked) ? run.cause?.state ?? 0 : asked);
fit(true);
