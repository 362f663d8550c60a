import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import type { Page } from "playwright-core";
import { address, browser, sees, visit, withText } from "./visit.js";

const LINES = "#lines .term";
const TWO_REDEXES = "(λx. g x x) ((λy. y) a)";
const NORMAL_ORDER = ["(λx.g x x) ((λy.y) a)", "g ((λy.y) a) ((λy.y) a)", "g a ((λy.y) a)", "g a a"];
const ARGUMENT_FIRST = ["(λx.g x x) ((λy.y) a)", "(λx.g x x) a", "g a a"];
const ENDLESS = "Y (f, n: Xor (n Not T) (+1 n Not T) (f (+1 n)) z) 0";

const tab = (page: Page, name: string): Promise<void> => page.getByRole("tab", { name }).click();
const besideLine = (line: number): string => `.cm-line:nth-child(${line}) .result`;

test("a student types a homework, finds the mistake by its steps, and mends it", () =>
  visit(withText(""), async (page) => {
    const homework = String.raw`-- Booleans
TRUE = \a b. a
FALSE = \a b. b
AND = \p q. p TRUE q
AND TRUE TRUE
AND TRUE FALSE == FALSE

-- Numerals
SUCC = \n f x. f (n f x)
PLUS = \m n. m SUCC n
TIMES = \m n. m (PLUS n) 0
PLUS 2 3
TIMES 2 3 == 6
PAIR = \a b s. s a b
SHIFT = \p. PAIR (p FALSE) (SUCC (p FALSE))
PRED = \n. n SHIFT (PAIR 0 0) TRUE
PRED 3
PRDE 3
PLUS 1 )
(\x. x x) (\x. x x)`;
    await page.locator(".cm-content").click();
    await page.keyboard.type(homework);
    await sees(page, "#summary", [
      "1 of 2 checks passed, 1 failed, 4 terms answered, 1 with no answer, 1 error",
    ]);
    await sees(page, ".cm-line:nth-child(9)", ["SUCC = λn f x. f (n f x)"]);
    await sees(page, besideLine(5), /^⇒ TRUE/);
    await sees(page, besideLine(6), ["✗ the left side is TRUE, and the right side is FALSE"]);
    await sees(page, `${besideLine(12)}, ${besideLine(13)}, ${besideLine(17)}`, ["⇒ 5", "✓ holds", "⇒ 2"]);
    await sees(page, besideLine(18), /did you mean PRED/);
    await sees(page, ".cm-line:nth-child(19) .fault", [")"]);
    await sees(page, besideLine(20), /no normal form: reducing \(λx\.x x\)/);

    await page.locator(besideLine(6)).click();
    await sees(page, LINES, [
      "AND TRUE FALSE",
      "(λq.TRUE TRUE q) FALSE",
      "TRUE TRUE FALSE",
      "(λb.TRUE) FALSE",
      "λa.λb.a",
      "TRUE",
    ]);
    await page.getByLabel("right side").check();
    await sees(page, LINES, ["λa.λb.b", "FALSE"]);

    await page.locator(".cm-line:nth-child(4)").click();
    for (let count = 0; count < "TRUE q".length; count++) await page.keyboard.press("Backspace");
    await page.keyboard.type("q FALSE");
    await sees(page, besideLine(6), ["✓ holds"]);
  }));

test("a click contracts that redex, and can be undone", () =>
  visit(withText(TWO_REDEXES), async (page) => {
    await sees(page, LINES, NORMAL_ORDER);
    await sees(page, "#lines li:nth-child(2) .next", ["((λy.y) a)"]);
    await page.locator("#lines .redex .redex").first().click();
    await sees(page, LINES, ARGUMENT_FIRST);
    await page.getByRole("button", { name: "Undo" }).click();
    await sees(page, LINES, NORMAL_ORDER);

    await page.getByLabel("Strategy").selectOption("name");
    await sees(page, "#steps-end", ["Weak head normal form, after 1 step."]);
    await page.locator("#lines .redex").last().click();
    await sees(page, `#lines li:last-child .term`, ["g ((λy.y) a) a"]);

    await page.getByLabel("Strategy").selectOption("value");
    await page.getByLabel("One at a time").check();
    await sees(page, LINES, ARGUMENT_FIRST.slice(0, 1));
    await page.getByRole("button", { name: "Take the marked step" }).click();
    await sees(page, LINES, ARGUMENT_FIRST.slice(0, 2));
  }));

test("the keyboard alone gets from the editor to a redex, and to the other tabs", () =>
  visit(withText(TWO_REDEXES), async (page) => {
    await sees(page, LINES, NORMAL_ORDER);
    await page.locator(".cm-content").focus();
    for (let count = 0; count < 10 && (await page.locator(".redex:focus").count()) === 0; count++) {
      await page.keyboard.press("Tab");
    }
    for (const key of ["ArrowRight", "Enter"]) await page.keyboard.press(key);
    await sees(page, LINES, ARGUMENT_FIRST);
    await sees(page, ".redex:focus", ["(λx.g x x) a"]);
    await page.keyboard.press("Control+z");
    await sees(page, LINES, NORMAL_ORDER);
    await page.getByRole("tab", { name: "Steps" }).press("ArrowRight");
    await page.locator("#picture svg").waitFor();
  }));

test("a shared address opens with the same options, term and choices", async () => {
  let shared = "";
  const steps = ["(x => g(x)(x))((y => y)(a))", "(x => g(x)(x))(a)", "g(a)(a)"];
  await visit(
    withText(`+ 1 1 -- 100% & more\n${TWO_REDEXES}`),
    async (page) => {
      await page.getByLabel("Write in").selectOption("js");
      await page.getByLabel("Strategy").selectOption("head");
      await page.locator(besideLine(2)).click();
      await sees(page, "#lines li:first-child .term", steps.slice(0, 1));
      await page.locator("#lines .redex .redex").first().click();
      await sees(page, LINES, steps);
      await tab(page, "Engines");
      await page.getByRole("button", { name: "Copy link" }).click();
      await sees(page, "#share", ["Copied"]);
      shared = await page.evaluate(() => navigator.clipboard.readText());
    },
    { permissions: ["clipboard-read", "clipboard-write"] },
  );
  await visit(shared.slice(address.length), async (page) => {
    await sees(page, ".cm-line:first-child", ["+ 1 1 -- 100% & more⇒ 2"]);
    await sees(page, "#trials .good", Array<string>(8).fill("right"));
    await tab(page, "Steps");
    await sees(page, LINES, steps);
    assert.equal(await page.getByLabel("Strategy").inputValue(), "head");
  });
});

test("an address that a release made still opens", async () => {
  // The page of release dbe0dba wrote `#term=${encodeURIComponent(text)}`.
  const cases: [hash: string, answer: RegExp][] = [
    ["#term=Fact%203", /^⇒ 6$/],
    ["#term=+%202%203", /^⇒ 5$/],
    ["#term=(f%20%3D%3E%20x%20%3D%3E%20f(x))(g)", /^⇒ λx\.g x$/],
    [
      "#term=let%20twice%20%3D%20%5Cf%20x.%20f%20(f%20x)%3B%0A%20%20%20%20id%20%3D%20%5Cx.%20x%0Ain%20twice%20id%20a",
      /^⇒ a$/,
    ],
    ["#term=(%5Cx.%20x%20x)%0Ay", /⇒ y y/],
    ["#term=(x:%20x)%20a&to", /^⇒ a&to/],
  ];
  await visit("", async (page) => {
    for (const [hash, answer] of cases) {
      await page.goto(address + hash);
      await sees(page, ".result.answer", answer);
    }
    await page.goto(`${address}#term=50%`);
    await page.getByRole("alert").waitFor();
    await sees(page, ".cm-line", /^50%/);
  });
});

test("the chosen notation is in the card, the messages, the net and the names", () =>
  visit(withText("g: (x: x x) (x: g (y: x y))", "to=python&"), async (page) => {
    await sees(page, "#facts dd:first-of-type", ["lambda v1: v1(lambda v2: v1(lambda v3: v2(v3)))"]);
    await sees(page, "#facts", /x\(x\)/);
    await sees(page, ".result.doubt", /wrong term lambda v1:/);
    await tab(page, "Net");
    const net = page.frameLocator("iframe");
    await net.getByRole("button", { name: "Start" }).click();
    assert.equal(
      await net.locator("#term").textContent(),
      "lambda g: (lambda x: x(x))(lambda x: g(lambda y: x(y)))",
    );
    await tab(page, "Names");
    await page.getByLabel("Find a name").fill("fst");
    await sees(page, ".definition", ["Fstlambda p: p(T)"]);
  }));

test("a term has its type, free variables, combinators and diagram", () =>
  visit(withText("(λx. x) f a\nλx y. y x"), async (page) => {
    await sees(page, "#facts dd", ["f a", "f : a -> b, a : a |- b", "f, a"]);
    await page.locator(besideLine(2)).click();
    await page.getByLabel("Write in").selectOption("ski");
    await sees(page, "#facts dd:first-of-type", /^[SKIBC() ]+$/);
    await sees(page, besideLine(2), /^⇒ [SKIBC() ]+$/);
    await page.getByLabel("Write in").selectOption("blc");
    await sees(page, besideLine(2), ["⇒ 00000110110"]);
    await sees(page, LINES, ["00000110110"]);
    await tab(page, "Diagram");
    await page.locator("#picture svg path").waitFor();
  }));

test("a name of std comes with its import", () =>
  visit(withText(" 9 2", "tab=names&"), async (page) => {
    await page.getByRole("button", { name: "Div", exact: true }).click();
    await sees(page, ".cm-line", ["import std", "Div 9 2⇒ 4"]);
  }));

test("LaTeX keeps its backslashes", () =>
  visit(withText(""), async (page) => {
    await page.locator(".cm-content").click();
    await page.keyboard.type(String.raw`(\lambda x.\, x) \, y`);
    await sees(page, ".cm-line", [String.raw`(\lambda x.\, x) \, y⇒ y`]);
  }));

test("an endless term shows its steps and its progress, and can be stopped", () =>
  visit(withText(`${ENDLESS}\nI a`, "timeout=60&"), async (page) => {
    await sees(page, "#steps-end", ["Not finished after 40 steps."]);
    await sees(page, "#progress", /^[1-9][\d,]* steps/);
    await page.keyboard.press("Escape");
    await sees(page, ".result", ["not run", "not run"]);
    await page.goto(address + withText("^ 10 30\nFact 1k Not T", "timeout=60&"));
    await sees(page, ".result", /^⇒ 10{30}\n⇒ K/);
  }));

test("names stay text in every tab", () =>
  visit(withText("x: </script><img/src/x> x", "notation=mlc&"), async (page) => {
    await sees(page, LINES, /<img/);
    await tab(page, "Diagram");
    await sees(page, "#picture text", /<\/script>/);
    await tab(page, "Net");
    await page.frameLocator("iframe").locator("#term", { hasText: "<img" }).waitFor();
    for (const frame of page.frames()) assert.equal(await frame.locator("img[src]").count(), 0);
  }));

test("on a phone every tab fits the width, and a tap takes a step", () =>
  visit(
    withText(TWO_REDEXES),
    async (page) => {
      await page.locator("#lines .redex .redex").first().tap();
      await sees(page, LINES, ARGUMENT_FIRST);
      for (const name of ["Diagram", "Net", "Engines", "Names", "Steps"]) {
        await tab(page, name);
        await page.locator("[role=tabpanel]:visible[aria-busy=false]").waitFor();
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, name);
      }
      await page.getByRole("button", { name: "Type λ" }).tap();
      await sees(page, ".cm-line", /^λ\(λx/);
    },
    { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
  ));

test("every example is read without an error", () =>
  visit("", async (page) => {
    const count = await page.locator("#examples option").count();
    for (let index = 1; index < count; index++) {
      await page.getByLabel("Examples").selectOption({ index });
      await sees(page, "#summary", /^(?!.*error).*(answered|passed)/);
    }
  }));

test("Back returns from an example to one's own work", () =>
  visit(withText("I mine"), async (page) => {
    await sees(page, ".result", ["⇒ mine"]);
    await page.getByLabel("Examples").selectOption("Avoiding capture");
    await sees(page, ".result", ["⇒ λy'.y y'"]);
    await page.goBack();
    await sees(page, ".result", ["⇒ mine"]);
  }));

test("an address with options that mean nothing still opens", () =>
  visit(withText("I a", "to=c&tab=none&nth=9&choices=0.7-x&timeout=0&"), async (page) => {
    await sees(page, LINES, ["I a", "a"]);
  }));

test("the page has the licence of the editor", () => {
  assert.match(readFileSync(new URL(address), "utf8"), /@codemirror\/view [\d.]+\s+MIT License/);
});

test("the package works in a page of one's own, with no bundler", async () => {
  const page = await browser.newPage({ offline: true });
  const body = `<body><script type="module">import { decode } from "./web.js"; document.body.append(decode("Fact 5"))</script>`;
  await page.route("**/*", (route) => {
    const { pathname } = new URL(route.request().url());
    const path = fileURLToPath(new URL(`.${pathname}`, import.meta.resolve("fanmatch/core")));
    return route.fulfill(pathname === "/" ? { contentType: "text/html", body } : { path });
  });
  await page.goto("http://localhost/");
  await sees(page, "body", /120$/);
});
