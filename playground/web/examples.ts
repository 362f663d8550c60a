// The first is what a fresh page opens on.

export const EXAMPLES: [name: string, text: string, tab?: string][] = [
  [
    "Welcome",
    `-- Type \\ for λ. Put the cursor on a term to see its steps.
(λf x. f (f x)) ((λy. y) g) z

-- Define names, use them, and check your work.
TRUE  = λa b. a
FALSE = λa b. b
NOT   = λp. p FALSE TRUE
NOT TRUE
NOT (NOT TRUE) == TRUE

-- Numerals and some arithmetic are predefined: see Names.
+ 2 3
`,
  ],
  [
    "Homework with a mistake",
    `-- Booleans. One definition is wrong: can you mend it?
TRUE  = λa b. a
FALSE = λa b. b
AND   = λp q. p TRUE q
AND TRUE TRUE == TRUE
AND TRUE FALSE == FALSE

-- Numerals
SUCC  = λn f x. f (n f x)
PLUS  = λm n. m SUCC n
TIMES = λm n. m (PLUS n) 0
PLUS 2 3
TIMES 2 3 == 6

-- Pairs, and the predecessor
PAIR  = λa b s. s a b
SHIFT = λp. PAIR (p FALSE) (SUCC (p FALSE))
PRED  = λn. n SHIFT (PAIR 0 0) TRUE
PRED 3
PRED (SUCC 7) == 7
`,
  ],
  [
    "The order matters",
    `-- Normal order ends. Try applicative order, or click the inner redex.
(λx. done) ((λx. x x) (λx. x x))
`,
  ],
  [
    "Avoiding capture",
    `-- The inner y is renamed, or it would capture the free one.
(λx y. x y) y
`,
  ],
  [
    "Recursion",
    `-- A definition may use its own name.
fact = λn. 0? n 1 (* n (fact (-1 n)))
fact 4
-- All 158 digits:
Fact 100
-- This one loops.
(λx. x x) (λx. x x)
`,
  ],
  [
    "Lists, from std",
    `import std
square = λn. * n n
Map square (Range 1 5)
Sort [3, 1, 2] == [1, 2, 3]
`,
  ],
  [
    "A derivation to check",
    `let two = λf x -> f (f x)
eval twice :
  two g y
  =d> (λf x -> f (f x)) g y
  =b> (λx -> g (g x)) y
  =b> g (g y)
`,
  ],
  ["In JavaScript", "const thrice = f => x => f(f(f(x)))\nthrice(g => y => g(g(y)))\n"],
  ["A diagram", "S (K S) K\n", "diagram"],
  ["Twice twice, as a net", "2 2\n", "net"],
  [
    "A tower of numerals",
    "-- Only engines that share work under a λ can finish this.\n2 2 2 2 10 1\n",
    "engines",
  ],
  [
    "The paper's machine sticks",
    "(f: f (f (x: x))) (i: (f: f (x: x) (f (x: x))) (x: (h, u: h (h u)) (y: x (i y))))\n",
    "net",
  ],
  ["The paper's machine captures", "g: (x: x x) (x: g (y: x y))\n", "net"],
];
