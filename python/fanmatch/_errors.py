"""Exceptions and warnings, under the command's kinds."""

# Those for which the command exits with 2.
_BAD_INPUT = frozenset({"input", "syntax", "ambiguous", "format", "import", "usage"})


class Error(Exception):
    """Why there is no answer, or in a script why a check failed."""

    __module__ = "fanmatch"

    def __init__(
        self,
        message: str,
        kind: str = "internal",
        line: int | None = None,
        column: int | None = None,
        loop: str | None = None,
    ) -> None:
        super().__init__(message)
        self.kind = kind
        """The `kind` of the command's JSON, such as `syntax`, `loop` or `timeout`."""
        self.line = line
        """The line that is at fault, from 1."""
        self.column = column
        """The character in that line, from 1."""
        self.loop = loop
        """A term that is proved to have no normal form, unless it is too large to show."""


class InputError(Error, ValueError):
    """The input or an option is at fault."""

    __module__ = "fanmatch"


class NoAnswerError(Error):
    """The input was read, but there is no answer, or none within the budget."""

    __module__ = "fanmatch"


class FanmatchWarning(UserWarning):
    """A remark on how the input was read, or on how far the answer can be trusted."""

    __module__ = "fanmatch"

    def __init__(self, message: str, kind: str = "doubt") -> None:
        super().__init__(message)
        self.kind = kind
        """`reading`, `doubt`, `several-lines`, `slip`, `corrected` or `unconfirmed`."""


def error_of(
    message: str, kind: str, line: int | None, column: int | None, loop: str | None
) -> Error:
    """The exception for a problem of the native module."""
    class_ = Error if kind == "failed" else InputError if kind in _BAD_INPUT else NoAnswerError
    return class_(message, kind, line, column, loop)
