"""Names in formulas, in the LaTeX that both MathJax and KaTeX read."""

import re
from collections.abc import Iterator

_USUAL = re.compile(r"([A-Za-zα-ω])([0-9]{0,9})('{0,3})")
_PIECE = re.compile(r"([A-Za-zα-ω0-9]{1,30})|.", re.DOTALL)
_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{} "},
    "\\": r"\backslash",
    "^": r"\hat{\ }",
    "~": r"\tilde{\ }",
}


def name(text: str) -> Iterator[str]:
    """The name, in short pieces. None of it is taken for a command."""
    if usual := _USUAL.fullmatch(text):
        letter, digits, primes = usual.groups()
        yield letter + primes + (f"_{{{digits}}}" if digits else "")
        return
    for found in _PIECE.finditer(text):
        piece = found.group()
        # KaTeX refuses an accent that stands by itself.
        if not piece.isprintable() or "\u0300" <= piece <= "\u036f":
            yield from name(ascii(piece)[1:-1])
        elif found.group(1) or (piece.isascii() and piece not in "'`\""):
            # Upright, so that a word does not look like an application of its letters.
            yield rf"\mathrm{{{_SIGNS.get(piece, piece)}}}"
        else:
            yield rf"\text{{{piece}}}"
