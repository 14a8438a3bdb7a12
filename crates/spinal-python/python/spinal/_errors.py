"""Exceptions and warnings, with the place and the kind of what went wrong."""

from __future__ import annotations

import json
import sys
import warnings
from typing import Any, ClassVar, Literal, NamedTuple


class Diagnostic(NamedTuple):
    """One fault or oddity in a file. Lines and columns count from 1, and `text` shows the place."""

    severity: Literal["warning", "error"]
    message: str
    file: str | None
    line: int | None
    column: int | None
    help: str | None
    routine: bool
    text: str

    def __str__(self) -> str:
        return self.text


class Error(Exception):
    """What spinal raises. `kind` is the sort of failure, and `cause` its exact name."""

    kind: ClassVar[Literal["input", "usage", "limit", "output"]]
    cause: str = "arguments"


class InputError(Error, ValueError):
    """A grammar, schema, snapshot or sentence is faulty or cannot be read.

    `diagnostics` has each fault, and `file`, `line` and `column` are the place of the first error.
    """

    kind = "input"
    diagnostics: tuple[Diagnostic, ...] = ()
    file: str | None = None
    line: int | None = None
    column: int | None = None


class MissingFileError(InputError, FileNotFoundError):
    """A file that was named does not exist."""


class UsageError(Error, ValueError):
    """The request does not apply to this grammar or strategy."""

    kind = "usage"


class LimitError(Error):
    """A limit was reached. `cause` is `items`, `memory`, `time`, `fixed` or `endless`."""

    kind = "limit"


class OutputError(Error, OSError):
    """A result could not be written."""

    kind = "output"


class GrammarWarning(UserWarning):
    """A grammar or a sentence has what looks like a slip, but can be read."""


def diagnostics(described: list[dict[str, Any]]) -> tuple[Diagnostic, ...]:
    """Give the diagnostics that the native module described."""
    return tuple(Diagnostic(*(one[name] for name in Diagnostic._fields)) for one in described)


def warn(message: str) -> None:
    """Warn at the user's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_globals.get("__package__") == __package__ and frame.f_back:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, GrammarWarning, stacklevel=level)


def warn_of(oddities: tuple[Diagnostic, ...]) -> None:
    """Warn of those that are not routine."""
    for oddity in oddities:
        if not oddity.routine:
            warn(oddity.text.removeprefix("warning: "))


def from_native(description: str) -> Error:
    """Make the exception that the native module described."""
    fields = json.loads(description)
    message = fields["message"].removeprefix("error: ").rstrip()
    error: Error
    if fields["kind"] == "Input":
        all_ = diagnostics(fields["diagnostics"])
        first = next(one for one in all_ if one.severity == "error")
        # The number is the same on every system.
        is_missing = first.line is None and first.message.endswith("(os error 2)")
        error = (MissingFileError if is_missing else InputError)(message)
        error.diagnostics = all_
        error.file, error.line, error.column = first.file, first.line, first.column
    else:
        error = {"Limit": LimitError, "Output": OutputError}.get(fields["kind"], UsageError)(
            message
        )
    words = "".join(f"_{letter}" if letter.isupper() else letter for letter in fields["cause"])
    error.cause = words.lower().lstrip("_")
    return error
