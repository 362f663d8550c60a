"""Building terms, taking them apart, and what else makes them values."""

import copy
import pickle
import random
from collections.abc import Callable, Iterator
from typing import get_args

import pytest

import fanmatch
from fanmatch import App, InputError, Lam, NoAnswerError, Term, Var, normal_form, parse

DEEP = 200_000


def random_terms(count: int) -> Iterator[Term]:
    """With few names, so that they hide one another, and with some that the printer uses."""
    chance = random.Random(1)

    def term(size: int) -> Term:
        name = chance.choice(["x", "y", "z", "v1", "v2"])
        if size <= 1:
            return Var(name)
        if chance.random() < 0.45:
            return Lam(name, term(size - 1))
        left = chance.randrange(size)
        return App(term(left), term(size - 1 - left))

    return (term(chance.randrange(1, 16)) for _ in range(count))


def rebuilt(term: Term) -> Term:
    match term:
        case Lam(name, body):
            return Lam(name, rebuilt(body))
        case App(function, argument):
            return App(rebuilt(function), rebuilt(argument))
    assert isinstance(term, Var)
    return Var(term.name)


def nameless(term: Term, scope: tuple[str, ...] = ()) -> object:
    match term:
        case Lam(name, body):
            return (nameless(body, (name, *scope)),)
        case App(function, argument):
            return nameless(function, scope), nameless(argument, scope)
    assert isinstance(term, Var)
    return scope.index(term.name) if term.name in scope else term.name


def test_patterns() -> None:
    match parse(r"\f. f (\x. y)"):
        case Lam("f", App(Var("f"), Lam("x", body=Var(name)))):
            assert name == "y"
        case other:
            pytest.fail(repr(other))


def test_equality_and_hashes_are_those_of_de_bruijn_terms() -> None:
    terms = list(random_terms(300))
    shapes = list(map(nameless, terms))
    for term, shape in zip(terms, shapes, strict=True):
        assert [term == other for other in terms] == [shape == other for other in shapes]
    assert len(set(terms)) == len(set(shapes)) < len(set(map(str, terms)))
    assert Var("x") != "x"


def test_the_parts_of_any_term_make_it_again() -> None:
    for built in random_terms(300):
        read = parse(str(built), notation="lam")
        assert (read, hash(read), str(read)) == (built, hash(built), str(built))
        answer = normal_form(built, algo="lazy", limit=10_000)
        for term in [read, answer, pickle.loads(pickle.dumps(answer))]:
            again = rebuilt(term)
            assert (again, hash(again), str(again)) == (term, hash(term), str(term))


def test_a_part_can_be_used_in_another_term() -> None:
    term = parse(r"\x. \y. x y")
    assert isinstance(term, Lam)
    assert term.body == Lam("z", App(Var("x"), Var("z")))
    assert Lam("y", App(term.body, Var("y"))) == parse(r"\a. (\b. x b) a")


def test_definitions_are_in_their_places_and_capture_nothing() -> None:
    assert parse("K I") == parse(r"(\x y. x) (\x. x)")
    assert rebuilt(parse(r"a = y; \y. a y")) == Lam("z", App(Var("y"), Var("z")))
    assert normal_form(Var("K")(Var("a"), Var("b"))) == parse("K a b", prelude=False)


def test_calls_apply_and_encode() -> None:
    assert fanmatch.decode(parse(r"\a b c d. [a, b, c, d]")(0, 256, True, False)) == [
        0,
        256,
        True,
        0,
    ]
    assert normal_form(parse("I")(1)) == parse(r"\f x. f x")
    with pytest.raises(InputError):
        parse("I")(-1)


@pytest.mark.parametrize("to", get_args(fanmatch.Notation))
def test_every_notation_reads_back(to: fanmatch.Notation) -> None:
    term = parse("S")
    assert fanmatch.equal(parse(term.text(to), notation=to), term)
    odd = normal_form(App(Var("1 + 1"), term), to=to)
    assert "1 + 1" in str(odd)
    assert "1 + 1" in repr(odd)


def test_text_refuses_a_name_that_would_not_read_back() -> None:
    with pytest.raises(InputError) as caught:
        Var("a b").text("lam")
    assert caught.value.kind == "format"


@pytest.mark.parametrize(
    "wrap",
    [lambda t: Lam("x", t), lambda t: App(t, Var("x")), lambda t: App(Var("x"), t)],
    ids=["body", "function", "argument"],
)
def test_nothing_recurses_on_depth(wrap: Callable[[Term], Term]) -> None:
    term: Term = Var("x")
    for _ in range(DEEP):
        term = wrap(term)
    answer = normal_form(term, algo="lazy")
    assert answer == term == pickle.loads(pickle.dumps(term)) == parse(str(term))
    assert hash(answer) == hash(copy.deepcopy(term))
    depth = 0
    while not isinstance(answer, Var):
        match answer:
            case Lam(_, part) | App(Var(), part) | App(part, _):
                answer, depth = part, depth + 1
    assert depth == DEEP


def test_a_term_that_shares_its_parts_is_refused_before_it_is_written_out() -> None:
    term: Term = Var("x")
    for _ in range(30):
        term = App(term, term)
    assert repr(term) == "<App of 2,147,483,647 nodes>"
    uses: list[Callable[[Term], object]] = [str, hash, pickle.dumps, normal_form, lambda t: t(t)]
    for use in uses:
        with pytest.raises(NoAnswerError):
            use(term)
    doubling = "".join(f"a{n + 1} = a{n} a{n};" for n in range(80))
    with pytest.raises(NoAnswerError):
        parse(f"a0 = x; {doubling} a80")


def test_a_stored_pickle_still_opens() -> None:
    stored = b"cfanmatch._term\n_unpickle\n(C\n\\x\xff@vx\xffvy\xffVjs\ntR."
    assert str(pickle.loads(stored)) == "x => x(y)"
    for damage in [b"@@x", b"vvx", b"@v\xfe"]:
        with pytest.raises(InputError):
            pickle.loads(stored.replace(b"@vx", damage))


def test_wrong_parts_are_refused() -> None:
    wrong: list[Callable[..., object]] = [Term, App, Lam, Var]
    for make in wrong:
        with pytest.raises(TypeError):
            make("x", "y")
    with pytest.raises(InputError):
        Var("")
    with pytest.raises(AttributeError):
        Var("x").name = "y"  # type: ignore[misc]
