"""Strategies: the built-in ones by name, and one's own from a schema."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeAlias

from . import _native
from ._errors import UsageError
from ._options import FilePath
from ._results import Tabular

USUAL = "u-earley-earley"
"""The strategy of whatever shows a table, unless another is named."""


class Strategy:
    """A way to parse. Wherever one is wanted, a built-in one's name will do."""

    def __init__(self, native: _native.Strategy, schema: str | None) -> None:
        self._native, self._schema = native, schema

    @staticmethod
    def named(names: str) -> list[Strategy]:
        """Give the built-in ones for names with commas between them, or `nine`, or `all`."""
        return [Strategy(native, None) for native in _native.Strategy.named(names)]

    @staticmethod
    def load(path: FilePath) -> list[Strategy]:
        """Give those that a schema file defines."""
        natives = _native.Strategy.load(path)
        content = Path(path).read_bytes()
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8"
        return [Strategy(native, content.decode(encoding, "replace")) for native in natives]

    @staticmethod
    def from_text(text: str) -> list[Strategy]:
        """Give those that the text of a schema defines."""
        return [Strategy(native, text) for native in _native.Strategy.from_text(text)]

    @property
    def name(self) -> str:
        """Its name."""
        return self._native.name()

    @property
    def description(self) -> str:
        """What kind of machine it runs."""
        return self._native.description()

    def __repr__(self) -> str:
        return f"<Strategy {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.name, self._schema)


@lru_cache(maxsize=32)
def _unpickled(name: str, schema: str | None) -> Strategy:
    defined = Strategy.named(name) if schema is None else Strategy.from_text(schema)
    return next(strategy for strategy in defined if strategy.name == name)


Strategies: TypeAlias = "str | Strategy | Iterable[str | Strategy]"


def several(given: Strategies) -> list[Strategy]:
    """Give the strategies that an argument stands for."""
    if isinstance(given, Strategy):
        return [given]
    if isinstance(given, str):
        return Strategy.named(given)
    chosen = [strategy for part in given for strategy in several(part)]
    if not chosen:
        raise UsageError("no strategy was given")
    return chosen


def one(given: Strategies) -> Strategy:
    """Give the strategy that an argument stands for."""
    chosen = several(given)
    if len(chosen) > 1:
        raise UsageError(f"this takes one strategy, not {len(chosen)}; `compare` takes several")
    return chosen[0]


def natives(given: Strategies) -> list[_native.Strategy]:
    """Give them as the native module takes them."""
    return [strategy._native for strategy in several(given)]


def strategies() -> Tabular:
    """List the built-in strategies."""
    return Tabular(_native.strategies())
