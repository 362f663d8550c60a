"""What the questions return, where that is more than a term."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from ._errors import Error, NoAnswerError
from ._native import Tree
from ._term import Term, wrap

Data: TypeAlias = "int | bool | list[Data] | Term"


@dataclass(frozen=True)
class Outcome:
    """A normal form, and the engine's work."""

    term: Term
    interactions: int
    beta: int
    rules: dict[str, int]
    check: str
    """`confirmed`, `corrected`, `unconfirmed`, `off` or `sound`."""


class Size(NamedTuple):
    """How large a normal form is."""

    nodes: int
    bits: int | None
    """Its length in binary lambda calculus, if it is closed."""


@dataclass(frozen=True)
class Step:
    """A line of a reduction."""

    step: int
    """The steps before it."""
    by: str
    """`beta` or `eta`; the first line has `beta`."""
    text: str
    """The term, in which a definition keeps its name until it is needed."""
    redex: tuple[int, int] | None
    """Where the next redex starts and ends in `text`."""
    _term: Term | None = field(repr=False)

    @property
    def term(self) -> Term:
        """The term, with every definition in its place."""
        if self._term is None:
            message = "the term is too large with its definitions in their places"
            raise NoAnswerError(message, "too-large")
        return self._term

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Statement:
    """What came of a statement of a script."""

    file: str | None
    """The imported file that it is in, if it is not the script's own."""
    line: int | None
    kind: Literal["definition", "import", "term", "check", "derivation"] | None
    """None if it could not be read."""
    value: "Data | None"
    """The answer to a term."""
    holds: bool | None
    """Whether a check or a derivation is right; None if that is undecided."""
    error: Error | None


class Diagram(str):
    """The text of an SVG file, which a notebook shows as a picture."""

    __slots__ = ()

    def _repr_svg_(self) -> str:
        return str(self)


def data_of(items: list[bytes | int | Tree | None]) -> Data:
    """From prefix order, in which a number is bytes, true is None, and a list is its length."""
    values: list[Data] = []
    for item in reversed(items):
        match item:
            case None:
                values.append(True)
            case bytes():
                values.append(int.from_bytes(item, "little"))
            case int():
                values.append([values.pop() for _ in range(item)])
            case _:
                values.append(wrap(item))
    return values.pop()
