"""Normalise untyped λ-terms by optimal reduction.

>>> decode('Fact 5')
120
>>> normal_form('S K K a')
<Var a>

Each question takes a `Term`, or text in any notation that the command reads, and the keyword
arguments of `Options`.
"""

from ._answers import Data, Diagram, Outcome, Size, Statement, Step
from ._errors import Error, FanmatchWarning, InputError, NoAnswerError
from ._native import VERSION as _VERSION
from ._options import Notation, Options, Strategy
from ._questions import (
    decode,
    diagram,
    equal,
    free_variables,
    normal_form,
    normalise,
    parse,
    run_script,
    size,
    steps,
    type_of,
    with_names,
)
from ._term import App, Lam, Term, Var

__version__: str = _VERSION

__all__ = [
    "App",
    "Data",
    "Diagram",
    "Error",
    "FanmatchWarning",
    "InputError",
    "Lam",
    "NoAnswerError",
    "Notation",
    "Options",
    "Outcome",
    "Size",
    "Statement",
    "Step",
    "Strategy",
    "Term",
    "Var",
    "decode",
    "diagram",
    "equal",
    "free_variables",
    "normal_form",
    "normalise",
    "parse",
    "run_script",
    "size",
    "steps",
    "type_of",
    "with_names",
]
