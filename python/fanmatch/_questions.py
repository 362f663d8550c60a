"""The command's questions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from ._answers import Data, Diagram, Outcome, Size, Statement, Step, data_of
from ._native import Steps, Tree
from ._options import Options, Strategy, asking
from ._term import Term, tree_of, wrap

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _native(source: str | Term) -> str | Tree:
    if isinstance(source, Term):
        return tree_of(source)
    if not isinstance(source, str):
        raise TypeError(f"expected a str or a Term, not {type(source).__name__}")
    return source


def parse(source: str, **options: Unpack[Options]) -> Term:
    """The term as it is written, with its definitions in their places. Nothing is reduced."""
    with asking(options) as request:
        return wrap(request.parse(_native(source)))


def normal_form(source: str | Term, **options: Unpack[Options]) -> Term:
    """The β-normal form, or with `eta` the βη-normal form."""
    with asking(options) as request:
        return wrap(request.normalise(_native(source), wants_counts=False)[0])


def normalise(source: str | Term, **options: Unpack[Options]) -> Outcome:
    """The normal form with the engine's counts, which are the paper's unless `algo` is given."""
    with asking(options) as request:
        tree, interactions, beta, rules, check = request.normalise(
            _native(source), wants_counts=True
        )
    return Outcome(wrap(tree), interactions, beta, dict(rules), check)


def decode(source: str | Term, **options: Unpack[Options]) -> Data:
    """The number, True or list that the normal form encodes, or else the normal form.

    `λf.λx.x` is zero, false and Church's empty list at once, and comes back as 0. A number may be
    far too large to write out as a term.
    """
    with asking(options) as request:
        return data_of(request.decode(_native(source)))


def with_names(source: str | Term, **options: Unpack[Options]) -> str:
    """The normal form, written with the names of the definitions that it or its parts equal."""
    with asking(options) as request:
        return request.with_names(_native(source))


def size(source: str | Term, **options: Unpack[Options]) -> Size:
    """The size of the normal form, which need not fit in memory."""
    with asking(options) as request:
        nodes, bits = request.size(_native(source))
    return Size(
        int.from_bytes(nodes, "little"), None if bits is None else int.from_bytes(bits, "little")
    )


def equal(left: str | Term, right: str | Term, **options: Unpack[Options]) -> bool:
    """Whether the two are β-equal, or with `eta` βη-equal. Undecided is a `NoAnswerError`."""
    with asking(options) as request:
        return request.equal(_native(left), _native(right))


def steps(
    source: str | Term, *, strategy: Strategy = "normal", **options: Unpack[Options]
) -> Iterator[Step]:
    """The term, and then the term after each step, found as they are asked for.

    Going past 10,000 steps is an error, unless `limit` gives another number. A `timeout` runs from
    this call.
    """
    with asking(options) as request:
        return _lines(request.steps(_native(source), strategy))


def _lines(derivation: Steps) -> Iterator[Step]:
    while line := derivation.next_line():
        number, by, text, redex, tree = line
        yield Step(number, by, text, redex, None if tree is None else wrap(tree))


def type_of(source: str | Term, **options: Unpack[Options]) -> str:
    """The principal simple type, such as `(a -> b) -> a -> b`. Nothing is reduced.

    Those of any free variables come first: `f : a -> b, x : a |- b`.
    """
    with asking(options) as request:
        return request.type_of(_native(source))


def free_variables(source: str | Term, **options: Unpack[Options]) -> list[str]:
    """The names of the input's free variables, each once, from left to right."""
    with asking(options) as request:
        return request.free_variables(_native(source))


def diagram(source: str | Term, *, reduce: bool = True, **options: Unpack[Options]) -> Diagram:
    """The normal form, or without `reduce` the input, as a Tromp diagram."""
    with asking(options) as request:
        return Diagram(request.diagram(_native(source), reduce))


def run_script(
    text: str,
    *,
    files: Mapping[str, str] | None = None,
    decode: bool = False,
    **options: Unpack[Options],
) -> list[Statement]:
    """Runs definitions, terms, checks, imports and derivations, each with a budget of its own.

    A statement's error is in its record, and is not raised. `import "NAME"` and `import each` take
    their texts from `files`. With `decode`, a term's value is as that function gives it.
    """
    with asking(options) as request:
        records = request.run_script(text, dict(files or {}), decode)
    return [
        Statement(file, line, kind, _value(value), holds, error)
        for file, line, kind, value, holds, error in records
    ]


def _value(value: Tree | list[bytes | int | Tree | None] | None) -> Data | None:
    if isinstance(value, list):
        return data_of(value)
    return None if value is None else wrap(value)
