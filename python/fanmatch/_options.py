"""The keyword arguments that every question takes."""

import operator
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, TypedDict

from ._errors import FanmatchWarning, InputError
from ._native import Request

Notation = Literal[
    "mlc",
    "lam",
    "blc",
    "unicode",
    "debruijn",
    "debruijn0",
    "latex",
    "haskell",
    "ml",
    "js",
    "python",
    "lisp",
    "ski",
]
Strategy = Literal["normal", "applicative", "name", "value", "head"]
Algorithm = Literal[
    "abstract", "auto", "lazy", "levels", "stratified", "optimal", "standard", "repaired"
]


class Options(TypedDict, total=False):
    """The command's options, with its defaults."""

    notation: Notation | Literal["textbook"] | None
    """The notation of the input, in place of a guess."""
    to: Notation | None
    """The notation of the answer, in place of the input's."""
    use: str | Iterable[str]
    """Texts of definitions to add to the prelude; `std` is the library."""
    prelude: bool
    """False drops the predefined names, and keeps the numerals."""
    self_reference: Literal["recursive", "outer"] | None
    """What a definition's own name means inside it, if an outer binding has that name too."""
    algo: Algorithm | None
    """The engine."""
    check: Literal["prompt", "auto", "strict", "off"] | None
    """The check on an engine that can be wrong."""
    eta: bool
    """Whether η counts as well as β."""
    find_loops: bool
    """Whether to seek a proof that there is no normal form even under a `limit`."""
    limit: int | None
    """The most interactions, or for `steps` the most steps; 0 is no limit."""
    max_memory: int | None
    """The most bytes; 4 GiB by default."""
    timeout: float | None
    """The most seconds."""


_DEFAULTS: dict[str, object] = {
    **dict.fromkeys(Options.__annotations__),
    "use": (),
    "prelude": True,
    "eta": False,
    "find_loops": False,
}


def _count(name: str, value: int | None, least: int) -> int | None:
    if value is None:
        return None
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    if value < least:
        raise InputError(f"{name} must be at least {least}", "usage")
    return min(operator.index(value), 2**64 - 1)


@contextmanager
def asking(options: Options) -> Iterator[Request]:
    """A request. Its remarks become warnings at the question's caller, even if it fails."""
    for name in options.keys() - _DEFAULTS.keys():
        raise TypeError(f"there is no option {name!r}; there are {', '.join(_DEFAULTS)}")
    timeout, use = options.get("timeout"), options.get("use", ())
    if timeout is not None and not timeout > 0:
        raise InputError("timeout must be a positive number of seconds", "usage")
    checked = {
        "limit": _count("limit", options.get("limit"), 0),
        "max_memory": _count("max_memory", options.get("max_memory"), 1),
        "use": [use] if isinstance(use, str) else list(use),
    }
    request = Request({**_DEFAULTS, **options, **checked})
    try:
        yield request
    finally:
        for message, kind in request.remarks():
            # Above this frame are those of contextlib and of the question.
            warnings.warn(FanmatchWarning(message, kind), stacklevel=4)
