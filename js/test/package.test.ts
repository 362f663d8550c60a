import assert from "node:assert/strict";
import { test } from "node:test";
import * as fanmatch from "fanmatch";
import { FanmatchError, type Note, type Options } from "fanmatch";

const OMEGA = "(\\x. x x) (\\x. x x)";
/** It has no normal form, and no proof of that is found. */
const ENDLESS = "Y (f, n: Xor (n Not T) (+1 n Not T) (f (+1 n)) z) 0";
const CAPTURES = "g: (x: x x) (x: g (y: x y))";

function failure(work: () => unknown): FanmatchError {
  try {
    work();
  } catch (error) {
    if (error instanceof FanmatchError) return error;
    throw error;
  }
  assert.fail("nothing was thrown");
}

test("an answer is in the input's notation, or in the one that is asked for", () => {
  assert.equal(fanmatch.normalForm("(f => x => f(f(x)))(g)"), "v1 => g(g(v1))");
  assert.equal(fanmatch.normalForm("S K K", { to: "python" }), "lambda v1: v1");
  assert.equal(fanmatch.normalForm("λx. f x", { eta: true }), "f");
  assert.equal(fanmatch.normalForm("(λab.a) p q", { notation: "textbook" }), "p");
  assert.equal(fanmatch.convert("\\f x. f x", { to: "lisp" }), "(lambda (f) (lambda (x) (f x)))");
  assert.equal(fanmatch.withNames("S K K"), "I");
  assert.deepEqual(fanmatch.size("K", { reduce: true }), { nodes: 3n, bits: 7n });
  assert.deepEqual(fanmatch.size("I x", { reduce: false }), { nodes: 7n, bits: null });
  assert.equal(fanmatch.normalise("Fact 3 f x", { algo: "abstract" }).beta, 45);
  assert.deepEqual([fanmatch.equal("+ 2 2", "* 2 2"), fanmatch.equal("2", "3")], [true, false]);
});

test("data has big integers, lists and terms", () => {
  assert.equal(fanmatch.decode("^ 10 30"), 10n ** 30n);
  assert.deepEqual(fanmatch.decode("[2, [T, 0, []], \\x. x x]"), [
    2n,
    [true, 0n, []],
    { term: "\\v1.v1 v1" },
  ]);
  let [deep, depth] = [fanmatch.decode("20000 (\\l. [l]) 7"), 0];
  for (; Array.isArray(deep); depth++) deep = deep[0] ?? 0n;
  assert.deepEqual([deep, depth], [7n, 20000]);
});

test("types, free variables, combinators and diagrams", () => {
  assert.equal(fanmatch.typeOf("\\f g x. f (g x)"), "(a -> b) -> (c -> a) -> c -> b");
  const untypable = failure(() => fanmatch.typeOf("\\x. x x", { to: "js" }));
  assert.equal(untypable.kind, "untypable");
  assert.match(untypable.message, /`x\(x\)`/);
  assert.deepEqual(fanmatch.freeVariables("\\x. f x y f"), ["f", "y"]);
  assert.equal(fanmatch.normalForm("S(KS)K", { notation: "ski", to: "lam" }), "\\v1.\\v2.\\v3.v1 (v2 v3)");
  assert.equal(fanmatch.convert("\\x y. x", { to: "ski" }), "K");
  assert.match(fanmatch.diagram("2 2"), /^<svg /);
  assert.notEqual(fanmatch.diagram("2 2"), fanmatch.diagram("2 2", { reduce: false }));
  assert.equal(failure(() => fanmatch.diagram("Fact 20")).kind, "too-large");
});

test("steps come as they are asked for, and any redex can be chosen", () => {
  const text = "(λ𝑥. g 𝑥) ((λy. y) a)";
  const [first] = fanmatch.steps(text, { notation: "lam", to: "unicode" });
  assert.deepEqual(
    first?.redexes.map((span) => first.text.slice(...span)),
    [first?.text, "((λy.y) a)"],
  );
  const texts = [...fanmatch.steps("(\\x. g x) (I a)", { choices: [[0, 1]] })].map(({ text }) => text);
  assert.deepEqual(texts, ["(\\x.g x) (I a)", "(\\x.g x) a", "g a"]);
  assert.equal(failure(() => [...fanmatch.steps("I a", { choices: [[0, 1]] })]).kind, "usage");

  let count = 0;
  for (const { step } of fanmatch.steps(OMEGA)) {
    assert.equal(step, count);
    if (++count === 300) break;
  }
  const seen: number[] = [];
  const error = failure(() => {
    for (const { step } of fanmatch.steps(OMEGA, { limit: 2 })) seen.push(step);
  });
  assert.deepEqual([count, seen, error.kind], [300, [0, 1, 2], "limit"]);
});

test("an error has the command's kind, and its place in UTF-16 units", () => {
  const error = failure(() => fanmatch.normalForm("λ𝑥.𝑥 )"));
  assert.deepEqual([error.kind, error.line, error.column, error.span], ["syntax", 1, 6, [7, 8]]);
  assert.match(error.message, /^line 1, column 6: /);
  assert.equal(failure(() => fanmatch.normalForm(OMEGA, { to: "js" })).loop, "(x => x(x))(x => x(x))");
  assert.equal(failure(() => fanmatch.normalForm("x", { to: "blc" })).kind, "format");
  assert.equal(failure(() => fanmatch.normalForm("x", { use: ["std", "a = )"] })).file, "use[1]");
  for (const bad of [{ timout: 1 }, { timeout: NaN }, { timeout: -1 }, { limit: 1.5 }, { to: "c" }]) {
    assert.equal(failure(() => fanmatch.normalForm("x", bad as Options)).kind, "usage");
  }
  assert.equal(failure(() => fanmatch.normalForm(5 as never)).kind, "usage");
});

test("the types name every value that the module knows", () => {
  const known = (option: string): string[] | undefined =>
    failure(() => fanmatch.normalForm("x", { [option]: "?" }))
      .message.split("one of ")[1]
      ?.split(", ")
      .sort();
  assert.deepEqual(known("to"), fanmatch.NOTATIONS.toSorted());
  assert.deepEqual(known("notation"), [...fanmatch.NOTATIONS, "textbook"].sort());
  assert.deepEqual(known("algo"), fanmatch.ALGORITHMS.toSorted());
  assert.deepEqual(known("strategy"), fanmatch.STRATEGIES.toSorted());
});

test("every budget ends a run, and the module goes on working", () => {
  assert.equal(failure(() => fanmatch.normalForm(ENDLESS, { limit: 1000 })).kind, "limit");
  assert.equal(failure(() => fanmatch.normalForm("Fact 10 f x", { maxMemory: 2 ** 20 })).kind, "memory");
  for (const algo of [undefined, ...fanmatch.ALGORITHMS.filter((name) => name !== "stratified")]) {
    assert.equal(failure(() => fanmatch.normalForm(ENDLESS, { timeout: 0.05, algo })).kind, "timeout", algo);
  }
  assert.equal(failure(() => fanmatch.equal(ENDLESS, "a", { timeout: 0.05 })).kind, "timeout");
  const onProgress = (): never => {
    throw new RangeError(`enough, and ${fanmatch.normalForm("I it")} works meanwhile`);
  };
  assert.throws(() => fanmatch.normalForm(ENDLESS, { onProgress }), /enough, and it works/);
  assert.equal(fanmatch.decode("Fact 5"), 120n);
});

test("a slip and a corrected answer are not passed over in silence", (context) => {
  const notes: Note[] = [];
  const answer = fanmatch.normalForm(CAPTURES, { to: "lam", onNote: (note) => notes.push(note) });
  assert.equal(answer, "\\v1.v1 (\\v2.v1 (\\v3.v2 v3))");
  assert.equal(notes[0]?.kind, "corrected");
  assert.ok(notes[0].message.includes("`\\v1.v1 (\\v2.v1 (\\v3.v3 v3))`"));
  const warn = context.mock.method(console, "warn", () => undefined);
  fanmatch.normalForm("Fcat x");
  assert.match(String(warn.mock.calls[0]?.arguments[0]), /did you mean `Fact`/);
});

test("a script has a record for each statement, and each has its own time", () => {
  const text = `import "sq.lam"\nimport "none.lam"\nsq 3\n${ENDLESS}\nsq 2 == 5\nsq )\nsq 1 != 2`;
  const options = { files: { "sq.lam": "sq = \\n. * n n" }, timeout: 0.5 };
  const { statements, summary } = fanmatch.runScript(text, options);
  assert.deepEqual(
    statements.map(({ kind, answer, holds, error }) => [kind, error?.kind ?? answer?.data ?? holds]),
    [
      ["import", null],
      ["import", "import"],
      ["term", "9"],
      ["term", "timeout"],
      ["check", "failed"],
      [null, "syntax"],
      ["check", true],
    ],
  );
  assert.equal(summary, "1 of 2 checks passed, 1 failed, 1 term answered, 1 with no answer, 2 errors");
  const sides = statements[4]?.terms.map((nth) => fanmatch.decode(text, { ...options, nth }));
  assert.deepEqual(sides, [4n, 5n]);
});

test("a failed check does not wait for a side that never ends", () => {
  const [check] = fanmatch.runScript(`f (${ENDLESS}) == g`).statements;
  assert.match(check?.error?.message ?? "", /^the left side is `f…`, and the right side is `g`/);
});

test("definitions can be added, dropped and listed", () => {
  assert.equal(fanmatch.decode("half 9", { use: ["std", "half = \\n. Div n 2"] }), 4n);
  assert.equal(fanmatch.normalForm("K a b", { prelude: false }), "K a b");
  const definitions = new Map(fanmatch.predefined({ to: "js" }).map((entry) => [entry.name, entry]));
  assert.deepEqual(definitions.get("Fst"), {
    name: "Fst",
    value: "p => p(T)",
    library: "std",
    about: "Pairs",
  });
  assert.equal(definitions.get("K")?.library, "prelude");
});

test("the engines are compared, and a failed net is explained", () => {
  const trials = fanmatch.compare(CAPTURES);
  assert.deepEqual(
    trials
      .filter(({ agrees }) => agrees === false)
      .map(({ algo }) => algo)
      .slice(0, 1),
    ["abstract"],
  );
  assert.equal(trials.find(({ algo }) => algo === "repaired")?.agrees, true);
  assert.match(fanmatch.netPage(CAPTURES), /captures the outer v2/);
});
