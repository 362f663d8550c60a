"""Terms as values. Nothing here recurses on their depth."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import final

from . import _latex
from ._errors import InputError
from ._native import Tree
from ._options import Notation

# The characters of a term that `repr` and a notebook get, and the nodes past which they get none.
_MOST_SHOWN = 1000
_MOST_LATEX = 2000
_LARGEST_SHOWN = 100_000


class Term:
    """A λ-term, which is a `Var`, a `Lam` or an `App`, and never changes.

    Terms are equal, and have one hash, if they differ only in the names of bound variables.
    """

    __module__ = "fanmatch"
    __slots__ = ("__weakref__", "_hash", "_tree")
    _tree: Tree
    _hash: int

    def __init__(self, *arguments: object) -> None:
        raise TypeError("a Term is made by Var, Lam, App or parse")

    @property
    def nodes(self) -> int:
        """How many variables, λs and applications it has."""
        return self._tree.nodes

    def text(self, to: Notation) -> str:
        """The term in a notation. Unlike `str`, this refuses a free name that it cannot spell."""
        return self._tree.text(to)

    def __call__(self, *arguments: Term | int) -> Term:
        """The application to each argument in turn. A number or a bool is in Church's encoding."""
        tree = self._tree
        for argument in arguments:
            tree = Tree.application(
                tree, _church(argument) if isinstance(argument, int) else tree_of(argument)
            )
        return wrap(tree)

    def __eq__(self, other: object) -> bool:
        return self._tree.is_alpha_equal(other._tree) if isinstance(other, Term) else NotImplemented

    def __hash__(self) -> int:
        if not hasattr(self, "_hash"):
            self._hash = hash(self._tree.digest())
        return self._hash

    def __reduce__(self) -> tuple[Callable[[bytes, str], Term], tuple[bytes, str]]:
        return _unpickle, self._tree.pack()

    def __copy__(self) -> Term:
        return self

    def __deepcopy__(self, memo: object) -> Term:
        return self

    def __str__(self) -> str:
        return self._tree.lenient_text(has_own_notation=True)

    def __repr__(self) -> str:
        kind = type(self).__name__
        if self.nodes > _LARGEST_SHOWN:
            return f"<{kind} of {self.nodes:,} nodes>"
        text = self._tree.lenient_text(has_own_notation=False)
        if len(text) > _MOST_SHOWN:
            text = f"{text[:_MOST_SHOWN]}… ({self.nodes:,} nodes)"
        return f"<{kind} {text}>"

    def _repr_latex_(self) -> str:
        size = rf"\text{{{self.nodes:,} nodes}}"
        if self.nodes > _LARGEST_SHOWN:
            return rf"$\text{{a term of }}{size}$"
        shown = ""
        for piece in self._latex_pieces():
            if len(shown) > _MOST_LATEX:
                return rf"${shown}\ldots\quad({size})$"
            shown += piece
        return f"${shown}$"

    def _latex_pieces(self) -> Iterator[str]:
        """The formula, in pieces after each of which it may end."""
        pending: list[Term | str] = [self]
        while pending:
            match pending.pop():
                case Var(name):
                    yield from _latex.name(name)
                case Lam(name, body):
                    yield r"\lambda "
                    yield from _latex.name(name)
                    yield "."
                    pending.append(body)
                case App(function, argument):
                    pending += [argument] if isinstance(argument, Var) else [")", argument, "("]
                    pending.append(r"\ ")
                    pending += [")", function, "("] if isinstance(function, Lam) else [function]
                case str(piece):
                    yield piece


@final
class Var(Term):
    """A variable. It is free until a `Lam` binds its name, even if the prelude has that name."""

    __module__ = "fanmatch"
    __slots__ = ()
    __match_args__ = ("name",)

    def __init__(self, name: str) -> None:
        self._tree = Tree.variable(name)

    @property
    def name(self) -> str:
        """What it is called."""
        return self._tree.parts()[0]


@final
class Lam(Term):
    """`λname.body`, which binds the free variables of `body` that have the name."""

    __module__ = "fanmatch"
    __slots__ = ()
    __match_args__ = ("name", "body")

    def __init__(self, name: str, body: Term) -> None:
        self._tree = Tree.abstraction(name, tree_of(body))

    @property
    def name(self) -> str:
        """The name of its variable."""
        return self._tree.parts()[0]

    @property
    def body(self) -> Term:
        """Its body, in which its variable is free."""
        return wrap(self._tree.parts()[1][0])


@final
class App(Term):
    """`function argument`"""

    __module__ = "fanmatch"
    __slots__ = ()
    __match_args__ = ("function", "argument")

    def __init__(self, function: Term, argument: Term) -> None:
        self._tree = Tree.application(tree_of(function), tree_of(argument))

    @property
    def function(self) -> Term:
        """What is applied."""
        return wrap(self._tree.parts()[1][0])

    @property
    def argument(self) -> Term:
        """What it is applied to."""
        return wrap(self._tree.parts()[1][1])


def wrap(tree: Tree) -> Term:
    term: Term = object.__new__((Var, Lam, App)[tree.arity])
    term._tree = tree
    return term


def tree_of(term: Term) -> Tree:
    if not isinstance(term, Term):
        remedy = "; parse() reads one, and Var() makes a variable" if isinstance(term, str) else ""
        raise TypeError(f"expected a Term, not {type(term).__name__}{remedy}")
    return term._tree


def _church(number: int) -> Tree:
    if number is True:
        return Lam("a", Lam("b", Var("a")))._tree
    if number < 0:
        raise InputError("a Church numeral cannot be negative", "input")
    return Tree.numeral(number.to_bytes((number.bit_length() + 7) // 8, "little"))


def _unpickle(packed: bytes, notation: str) -> Term:
    """Pickles call this by its name and its module's, so neither may change."""
    return wrap(Tree.unpack(packed, notation))
