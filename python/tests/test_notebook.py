"""What a notebook shows, as KaTeX renders it. Node.js must be able to find that package."""

import string
import subprocess
from xml.etree import ElementTree

from fanmatch import App, Lam, Term, Var, normal_form, parse

RENDER = """
const formula = require("fs").readFileSync(0, "utf8");
console.log(require("katex").renderToString(formula, {output: "mathml", strict: "error"}));
"""


def rendered(term: Term) -> str:
    """The characters that are seen, without the blanks."""
    latex = term._repr_latex_()
    assert latex[0] == latex[-1] == "$"
    mathml = subprocess.check_output(["node", "-e", RENDER], input=latex[1:-1].encode())
    formula = ElementTree.fromstring(mathml).find(".//{*}semantics/{*}mrow")
    assert formula is not None
    return "".join("".join(formula.itertext()).split())


def test_a_term_is_a_formula() -> None:
    term = parse(r"(\x1. x1 (zero y)) (\f. f) z")
    assert term._repr_latex_() == (r"$(\lambda x_{1}.x_{1}\ (\mathrm{zero}\ y))\ (\lambda f.f)\ z$")
    assert rendered(term) == "(λx1.x1(zeroy))(λf.f)z"


# The renderer has signs of its own for these.
LOOKS = str.maketrans("\u2212\u2217\u2032\u2019\u2018\u2223\u02c9", "-*''`|_")


def test_names_stay_text() -> None:
    signs = [f"a{sign}{sign}b" for sign in string.punctuation]
    for name in [
        *(" ".join(signs[at::4]) for at in range(4)),
        r"\alpha",
        "}$",
        "名前",
        "α1",
        "βeta",
        "x'",
    ]:
        shown = rendered(Lam(name, App(Var(name), Var("z"))))
        assert shown.translate(LOOKS) == f"λ{name}.{name}z".replace(" ", "")


def test_a_character_that_cannot_be_seen_is_spelt() -> None:
    assert rendered(Var("a\n\u202e\u0301")) == r"a\n\u202e\u0301"


def test_large_terms_are_capped() -> None:
    for term in [normal_form("1k"), Var("n" * 100_000), Lam("$" * 100_000, Var("x"))]:
        assert len(term._repr_latex_()) < 2200
        assert len(repr(term)) < 1100
    assert rendered(normal_form("1k")).endswith("…(2,003nodes)")
    assert rendered(normal_form("1m")) == "atermof2,000,003nodes"
