"""What all results share: the command's formats, its JSON as Python's values, and a display."""

from __future__ import annotations

import copy
import json
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar, cast, overload

from . import _native
from ._errors import UsageError
from ._files import write_whole
from ._options import FilePath, Style, native_style

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Row: TypeAlias = dict[str, Any]
T = TypeVar("T")

MAX_ROWS = 25
"""How much of a table is displayed unasked."""

_ENDINGS = {"txt": "text", "jsonl": "json", "md": "markdown", "tex": "latex", "gv": "dot"}


def _integer(digits: str) -> int:
    """Read digits of any length, which `int` refuses past a few thousand."""
    if len(digits) <= 600:
        return int(digits)
    half = len(digits) // 2
    return cast("int", _integer(digits[:-half]) * 10**half + _integer(digits[-half:]))


def _count(value: Any) -> Any:
    if isinstance(value, list):
        return [_count(one) for one in value]
    if isinstance(value, str):
        return math.inf if value == "infinite" else _integer(value)
    return value


def _logarithm(value: Any) -> Any:
    if isinstance(value, list):
        return [_logarithm(one) for one in value]
    return -math.inf if value is None else math.inf if value == "infinite" else value


def _bits(value: Any) -> Any:
    return [math.inf if bits == "infinite" else bits for bits in value]


_READERS = {
    **dict.fromkeys(("derivations", "featureless_derivations"), _count),
    **dict.fromkeys(("log_weight", "log_total_weight", "log_prefix_weights"), _logarithm),
    **dict.fromkeys(("log_inside", "log_likelihood"), _logarithm),
    "surprisals": _bits,
}


def _numbers(fields: Row) -> Row:
    """Make numbers of what JSON has none for: long counts, infinity, and the logarithm of 0."""
    for name in fields.keys() & _READERS.keys():
        fields[name] = _READERS[name](fields[name])
    return fields


_DECODER = json.JSONDecoder(object_hook=_numbers)


def decode(line: str) -> Row:
    """Read a line of the command's JSON."""
    return cast("Row", _DECODER.decode(line))


def decode_all(lines: str) -> list[Row]:
    """Read many. Only a line feed ends one: a word may hold any other separator."""
    return [decode(line) for line in lines.split("\n") if line]


class Frozen:
    """What stands for a native value after pickling: its facts, and its texts in one style."""

    def __init__(self, value: _native.Value, looks: list[tuple[str, Row]]) -> None:
        self._formats, self._facts = value.formats(), value.facts()
        self._texts: list[tuple[str, Row, str]] = []
        for format, style in looks:
            try:
                self._texts.append((format, style, value.format(format, style)))
            except UsageError:
                continue

    def formats(self) -> list[str]:
        """Give the formats of the value that it stands for."""
        return self._formats

    def facts(self) -> str:
        """Give that value's facts."""
        return self._facts

    def format(self, format: str, keywords: Row) -> str:
        """Give one of the texts that were kept."""
        for own_format, style, text in self._texts:
            if (own_format, style) == (format, keywords):
                return text
        raise UsageError(
            "a result that was pickled keeps its formats only in the style that it had"
        )

    def part(self, number: int) -> _native.Value:
        """Refuse, since parts are made on demand."""
        raise UsageError("a result that was pickled has lost its parts; ask the grammar again")


class Result:
    """Something that spinal found. It draws itself in a notebook, and `print` shows all of it."""

    _style: Style

    def __init__(self, value: _native.Value) -> None:
        self._held: _native.Value | Frozen = value
        self._style = {}

    @property
    def _value(self) -> _native.Value | Frozen:
        return self._held

    @property
    def formats(self) -> list[str]:
        """The names that `format` takes."""
        return self._value.formats()

    def format(self, format: str = "text", **style: Unpack[Style]) -> str:
        """Write it as the command does with `--format`, in one of `formats`."""
        if _ENDINGS.get(format, format) not in self.formats:
            formats = ", ".join(self.formats)
            error = UsageError(f"this result has no format {format}; it has {formats}")
            error.cause = "no_such_format"
            raise error
        return self._value.format(_ENDINGS.get(format, format), self._whole(style))

    def save(self, path: FilePath, format: str | None = None, **style: Unpack[Style]) -> None:
        """Write it to a file, whole or not at all, in the format of the file's ending."""
        text = self.format(format or Path(path).suffix[1:].lower() or "text", **style)
        write_whole(path, text.encode())

    def styled(self, **style: Unpack[Style]) -> Self:
        """Give the same result with another look: `tree.styled(view="derivation")`."""
        native_style(style)
        other = copy.copy(self)
        vars(other).pop("rows", None)
        vars(other).pop("data", None)
        other._style = self._style | style
        return other

    def _whole(self, style: Style) -> Row:
        chosen = native_style(self._style | style)
        chosen.pop("max_rows", None)
        return chosen

    def _beginning(self, **more: bool) -> Row:
        return {"max_rows": MAX_ROWS} | native_style(self._style) | more

    @cached_property
    def _facts(self) -> Row:
        return decode(self._value.facts())

    def _field(self, name: str) -> Any:
        return self._facts.get(name)

    def __str__(self) -> str:
        return self.format().rstrip("\n")

    def __repr__(self) -> str:
        return self._value.format("text", self._beginning()).strip("\n")

    def _repr_html_(self) -> str | None:
        body = self._value.format("text", self._beginning(markup=True))
        # These classes keep MathJax from taking a word's dollar signs for mathematics.
        return f'<div class="spinal tex2jax_ignore mathjax_ignore">\n{body}</div>'

    def __copy__(self) -> Self:
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        return other

    def __getstate__(self) -> Mapping[str, Any]:
        if isinstance(self._held, Frozen):
            return vars(self)
        looks = [(format, self._whole({})) for format in self.formats]
        looks += [("text", self._beginning()), ("text", self._beginning(markup=True))]
        return vars(self) | {"_held": Frozen(self._held, looks)}


class Record(Result):
    """A result that is one line of the command's JSON."""

    @cached_property
    def data(self) -> Row:
        """The command's JSON as a dict. Counts are numbers, and the logarithm of 0 is `-inf`."""
        return decode(self.format("json"))

    def _field(self, name: str) -> Any:
        return self.data.get(name)


class Tabular(Result):
    """A result with a line of the command's JSON for each of its rows."""

    @cached_property
    def rows(self) -> list[Row]:
        """Dicts with the fields of the command's JSON, as `pandas.DataFrame` takes them."""
        return decode_all(self.format("json"))


class Batch(Tabular, Sequence[T]):
    """The results for many sentences, in their order."""

    def __init__(self, value: _native.Value, results: list[T]) -> None:
        super().__init__(value)
        self._results = results

    def __len__(self) -> int:
        return len(self._results)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        return self._results[index]


class Field(Generic[T]):
    """A result's attribute that is the field of the same name, or `None` where that is absent."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, result: None, owner: type) -> Self: ...
    @overload
    def __get__(self, result: Result, owner: type) -> T: ...
    def __get__(self, result: Result | None, owner: type) -> Any:
        return self if result is None else result._field(self._name)
