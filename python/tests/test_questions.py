"""The questions, their options, and their errors and warnings."""

import itertools
import math
import pickle
import warnings
from collections.abc import Callable
from typing import Any, get_args, get_type_hints
from xml.etree import ElementTree

import pytest

import fanmatch
from fanmatch import App, Data, Error, FanmatchWarning, InputError, Lam, NoAnswerError, Var, parse

OMEGA = r"(\x. x x) (\x. x x)"
# The paper's machine gives a wrong term for this.
COUNTEREXAMPLE = "g: (x: x x) (x: g (y: x y))"

QUESTIONS: list[Callable[..., object]] = [
    fanmatch.parse,
    fanmatch.normal_form,
    fanmatch.normalise,
    fanmatch.decode,
    fanmatch.with_names,
    fanmatch.size,
    fanmatch.steps,
    fanmatch.type_of,
    fanmatch.free_variables,
    fanmatch.diagram,
    lambda source, **options: fanmatch.equal("a", source, **options),
]


@pytest.mark.parametrize(
    ("source", "options", "expected"),
    [
        ("Fact 3 f x", {}, "f (f (f (f (f (f x)))))"),
        ("(f => x => f(f(x)))(g)", {}, "v1 => g(g(v1))"),
        ("S", {"to": "python"}, "lambda v1: lambda v2: lambda v3: v1(v3)(v2(v3))"),
        ("λ λ 1", {"notation": "debruijn0", "to": "lam"}, r"\v1.\v2.v1"),
        (r"\x. f x", {"eta": True}, "f"),
        ("K a b", {"prelude": False}, "K a b"),
        ("Fst (Pair a b)", {"use": "std"}, "a"),
        ("second (Pair a b)", {"use": ["std", "second = Snd"]}, "b"),
        ("let a = x in let a = f a in a", {"self_reference": "outer"}, "f x"),
        ("\ufeffid = \\x. x\r\nid a\r\n", {}, "a"),
        ("S(KS)K f g x", {"notation": "ski", "to": "lam"}, "f (g x)"),
        (r"\x y. x", {"to": "ski"}, "K"),
        ("I a", {"timeout": math.inf, "limit": 0, "max_memory": 10**30}, "a"),
    ],
)
def test_normal_forms(source: str, options: dict[str, Any], expected: str) -> None:
    assert str(fanmatch.normal_form(source, **options)) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Fact 5", 120),
        ("Not T", 0),
        ("T", True),
        ("[]", []),
        ("[3 3 3, [T, [], 0], ^ 2 100, I]", [3**27, [True, [], 0], 2**100, Lam("x", Var("x"))]),
        (r"\c n. c 1 (c 2 n)", [1, 2]),
        ("[true, 20 f x]", [Var("true"), fanmatch.normal_form("20 f x")]),
    ],
)
def test_data(source: str, expected: Data) -> None:
    data = fanmatch.decode(source)
    assert (data, type(data)) == (expected, type(expected))


def test_numbers_go_both_ways_with_more_digits_than_python_writes() -> None:
    assert fanmatch.decode("^ 7 20000") == 7**20000
    assert fanmatch.decode(parse("+1")(7**6000)) == 7**6000 + 1
    assert fanmatch.size("^ 7 20000") == (2 * 7**20000 + 3, 5 * 7**20000 + 6)


def test_lists_nest_deeply() -> None:
    data, depth = fanmatch.decode(r"100000 (\x. Cons x []) T"), 0
    while isinstance(data, list):
        (data,), depth = data, depth + 1
    assert (data, depth) == (True, 100_000)


def test_the_counts_are_the_papers() -> None:
    outcome = fanmatch.normalise("Fact 3 f x")
    assert (outcome.beta, outcome.check) == (45, "confirmed")
    assert sum(outcome.rules.values()) == outcome.interactions
    assert fanmatch.normalise("Fact 3 f x", algo="lazy").check == "sound"


def test_equality() -> None:
    assert fanmatch.equal("+ 2 2", "* 2 2")
    assert fanmatch.equal("Y f", parse("f (Y f)"))
    assert not fanmatch.equal(r"\x. f x", "f")
    assert fanmatch.equal(r"\x. f x", "f", eta=True)
    assert not fanmatch.equal(Var("K"), "K")
    with pytest.warns(FanmatchWarning):
        assert not fanmatch.equal("λ λ 1", "λ λ 0")


def test_names_and_sizes() -> None:
    assert fanmatch.with_names("S K K") == fanmatch.with_names(parse("S K K")) == "I"
    assert fanmatch.size("I a") == fanmatch.Size(nodes=1, bits=None)


def test_steps_mark_the_redex_in_characters() -> None:
    steps = list(fanmatch.steps("λz.(λx.λy.x y) z", eta=True, to="unicode"))
    assert [(step.step, step.by, step.text, step.redex) for step in steps] == [
        (0, "beta", "λz.(λx.λy.x y) z", (3, 16)),
        (1, "beta", "λz.λy.z y", (3, 9)),
        (2, "eta", "λz.z", None),
    ]


def test_steps_follow_the_strategy() -> None:
    steps = fanmatch.steps(r"(\x. z) ((\y. y) w)", strategy="value")
    assert list(map(str, steps)) == [r"(\x.z) ((\y.y) w)", r"(\x.z) w", "z"]


def test_a_steps_term_has_the_definitions_that_its_text_names() -> None:
    first, *_, last = fanmatch.steps("S K K a")
    assert (first.text, first.term, last.term) == ("S K K a", parse("S K K a"), Var("a"))


def test_steps_are_lazy_and_capped() -> None:
    assert len(list(itertools.islice(fanmatch.steps("Y g", limit=0), 5))) == 5
    for limit, kind, last in [(3, "limit", 3), (None, "too-large", 10_000)]:
        steps = fanmatch.steps(OMEGA, limit=limit)
        assert next(itertools.islice(steps, last, None)).step == last
        with pytest.raises(NoAnswerError) as caught:
            next(steps)
        assert (caught.value.kind, list(steps)) == (kind, [])


def test_types_and_free_variables() -> None:
    assert fanmatch.type_of("S (K S) K") == "(a -> b) -> (c -> a) -> c -> b"
    assert fanmatch.type_of(parse("I I")) == "a -> a"
    assert fanmatch.type_of(App(Var("f"), Var("x"))) == "f : a -> b, x : a |- b"
    assert fanmatch.free_variables(r"K b (\x. x a b)") == ["b", "a"]
    with pytest.raises(NoAnswerError, match="x x") as caught:
        fanmatch.type_of(r"\x. x x")
    assert caught.value.kind == "untypable"


def test_diagrams() -> None:
    picture = fanmatch.diagram("S K K")
    assert ElementTree.fromstring(picture._repr_svg_()).tag.endswith("svg")
    assert picture == fanmatch.diagram("I", reduce=False) != fanmatch.diagram("S K K", reduce=False)
    with pytest.raises(NoAnswerError) as caught:
        fanmatch.diagram("1m")
    assert caught.value.kind == "too-large"


@pytest.mark.parametrize(
    ("source", "options", "class_", "kind"),
    [
        ("(a", {}, InputError, "syntax"),
        ("", {}, InputError, "syntax"),
        ("a = b;", {}, InputError, "syntax"),
        ("a", {"use": "b = ("}, InputError, "syntax"),
        ("let a = x in let a = f a in a", {}, InputError, "ambiguous"),
        ("a", {"algo": "quick"}, InputError, "usage"),
        ("a", {"to": "blc8"}, InputError, "usage"),
        ("a", {"limit": -1}, InputError, "usage"),
        ("a", {"max_memory": 0}, InputError, "usage"),
        ("a", {"timeout": math.nan}, InputError, "usage"),
        (OMEGA, {}, NoAnswerError, "loop"),
        (OMEGA, {"timeout": 60}, NoAnswerError, "timeout"),
        (OMEGA, {"limit": 100}, NoAnswerError, "limit"),
        (OMEGA, {"limit": 100, "find_loops": True}, NoAnswerError, "loop"),
        ("9 9 9 I a", {"algo": "lazy", "timeout": 0.05}, NoAnswerError, "timeout"),
        ("1m", {"max_memory": 1 << 20}, NoAnswerError, "memory"),
        ("Fact 100", {}, NoAnswerError, "memory"),
        (OMEGA, {"algo": "stratified"}, NoAnswerError, "no-certificate"),
    ],
)
def test_errors(source: str, options: dict[str, Any], class_: type[Error], kind: str) -> None:
    with pytest.raises(class_) as caught:
        fanmatch.normal_form(source, **options)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy), vars(copy)) == (class_, str(caught.value), vars(caught.value))
    assert copy.kind == kind


def test_a_loop_is_shown_in_the_inputs_notation() -> None:
    with pytest.raises(NoAnswerError) as caught:
        fanmatch.decode("(x => x(x))(x => x(x))")
    assert caught.value.loop == "(x => x(x))(x => x(x))"
    assert f"`{caught.value.loop}`" in str(caught.value)


@pytest.mark.parametrize("question", QUESTIONS)
def test_every_question_refuses_what_is_wrong(question: Callable[..., object]) -> None:
    with pytest.raises(InputError, match=r"^line 2, column 5: ") as caught:
        question("λx.\n λy.) y")
    assert (caught.value.line, caught.value.column) == (2, 5)
    with pytest.raises(TypeError, match="not bytes"):
        question(b"a")
    with pytest.raises(TypeError, match="no option 'timeuot'"):
        question("a", timeuot=1)
    with pytest.raises(UnicodeError):
        question("\ud800")


@pytest.mark.parametrize("question", QUESTIONS)
def test_every_question_warns_at_its_caller(question: Callable[..., object]) -> None:
    with pytest.warns(FanmatchWarning, match="did you mean `Fact`") as caught:
        question("Fcat x")
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("source", "options", "kind"),
    [
        ("(λab.a) p q", {}, "reading"),
        ("(^a.a) p", {}, "doubt"),
        ("f\nx", {}, "several-lines"),
        ("Fcat x", {}, "slip"),
        ("k", {"use": "k = λab.a"}, "reading"),
        (COUNTEREXAMPLE, {}, "corrected"),
    ],
)
def test_warnings(source: str, options: dict[str, Any], kind: str) -> None:
    with pytest.raises(FanmatchWarning) as caught:
        fanmatch.normal_form(source, **options)
    assert pickle.loads(pickle.dumps(caught.value)).kind == kind


def test_a_corrected_answer_is_the_right_one() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert fanmatch.normal_form(COUNTEREXAMPLE) == parse("g: g (y: g (z: y z))")


def test_an_error_does_not_cost_a_warning() -> None:
    with pytest.warns(FanmatchWarning, match="Fcat"), pytest.raises(NoAnswerError):
        fanmatch.normal_form(f"Fcat ({OMEGA})")


def literals(hint: object) -> set[str]:
    return {hint} if isinstance(hint, str) else set().union(*map(literals, get_args(hint)))


@pytest.mark.parametrize(
    "option", ["notation", "to", "algo", "check", "self_reference", "strategy"]
)
def test_the_types_of_the_options_list_the_values_that_there_are(option: str) -> None:
    hints = {**get_type_hints(fanmatch.Options), "strategy": fanmatch.Strategy}
    wrong: dict[str, Any] = {option: "?"}
    with pytest.raises(InputError) as caught:
        fanmatch.steps("a", **wrong)
    assert set(str(caught.value).split("one of ")[1].split(", ")) == literals(hints[option])
