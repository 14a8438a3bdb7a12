"""Tables kept for later, and how two sets of tables differ."""

from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native, _sentences, _strategies
from ._errors import UsageError
from ._files import write_whole
from ._options import FilePath, Options, Style, native_options
from ._results import Field, Row, Tabular
from ._sentences import Sentences
from ._strategies import USUAL, Strategies, natives

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._grammar import Grammar


class Diff(Tabular):
    """How tables differ, with a row for each pair. In every pair the old, or left, is first."""

    same = Field[bool]("Whether nothing differs.")
    tables = Field[int]("How many pairs of tables were compared.")
    common = Field[int]("How many items both sides have.")
    only = Field[list[int]]("How many items only the left side has, and only the right.")
    changed = Field[list[Row]]("A row for each pair that differs, without its items.")
    productions = Field[dict[str, list[int]]]("`only`, by the production that items are within.")
    rules = Field[dict[str, list[int]]]("`only`, by the rule that gave them.")

    @cached_property
    def items(self) -> list[Row]:
        """A row for each item that only one `side` has, as `pandas.DataFrame` takes."""
        return [
            {"sentence": row["sentence"], "strategy": strategy, "side": side, "item": item}
            | {name: group[name] for name in ("rule", "start", "end")}
            for row in self.rows
            for group in row.get("groups", [])
            for side, strategy in zip(("left", "right"), row["strategies"], strict=True)
            for item in group[side]
        ]


class Snapshot(Tabular):
    """Item tables in the stable format of `spinal snapshot`, with a row for each."""

    def __init__(self, name: str, content: bytes, native: _native.Snapshot | None = None) -> None:
        self._name, self._content, self._style = name, content, {}
        self._read = native

    @staticmethod
    def load(path: FilePath, **options: Unpack[Options]) -> Snapshot:
        """Read a snapshot's file, compressed or not."""
        native = _native.Snapshot(path, None, native_options(options))
        return Snapshot(os.fspath(path), Path(path).read_bytes(), native)

    @property
    def _stored(self) -> _native.Snapshot:
        self._read = self._read or _native.Snapshot(self._name, self._content, {})
        return self._read

    @property
    def _value(self) -> _native.Value:
        return self._stored.tables()

    def save(self, path: FilePath, format: str | None = None, **style: Unpack[Style]) -> None:
        """Write the snapshot, whole or not at all, and compressed if the name ends in `.gz`.

        With a `format`, write only its rows.
        """
        import gzip

        if format is not None:
            super().save(path, format, **style)
            return
        content, is_compressed = self._content, self._content[:2] == b"\x1f\x8b"
        if is_compressed != (Path(path).suffix.lower() == ".gz"):
            content = gzip.decompress(content) if is_compressed else gzip.compress(content, mtime=0)
        write_whole(path, content)

    def items(self, table: int = 0) -> list[Row]:
        """Give a row for each item of the table with this place in `rows`."""
        return Tabular(self._value.part(range(len(self.rows))[table])).rows

    def diff(self, new: Snapshot | FilePath, **options: Unpack[Options]) -> Diff:
        """Compare it with a newer snapshot."""
        other = new if isinstance(new, Snapshot) else Snapshot.load(new, **options)
        names = _names(self._name, other._name)
        return Diff(self._stored.diff(other._stored, names, native_options(options)))

    def check(
        self,
        grammar: Grammar,
        sentences: Sentences | None = None,
        strategy: Strategies | None = None,
        **options: Unpack[Options],
    ) -> Diff:
        """Compare it with what a grammar gives now.

        Sentences, strategies and options that are not given are the stored ones.
        """
        each = None if sentences is None else _sentences.sentences(grammar, sentences, options)
        chosen = natives(strategy or self._stored.strategies() or USUAL)
        limits = native_options(options)
        return Diff(self._stored.check(grammar._native, chosen, each, limits))

    def __getstate__(self) -> Row:
        return vars(self) | {"_read": None}


def _names(old: str, new: str) -> tuple[str, str]:
    return ("old", "new") if old == new else (old, new)


def snapshot(
    self: Grammar,
    sentences: Sentences,
    strategy: Strategies = USUAL,
    *,
    useful: bool = False,
    **options: Unpack[Options],
) -> Snapshot:
    """Keep the tables for sentences, or only their `useful` items, those in a derivation."""
    chosen = native_options(options, useful=useful)
    each = _sentences.sentences(self, sentences, options)
    return Snapshot(self.name, _native.snapshot(self._native, natives(strategy), each, chosen))


def diff(
    self: Grammar,
    new: Grammar,
    sentences: Sentences,
    strategy: Strategies = USUAL,
    *,
    useful: bool = False,
    **options: Unpack[Options],
) -> Diff:
    """Compare its tables with those of a `new` version, or only their `useful` items."""
    if not isinstance(new, type(self)):
        raise TypeError("diff takes a Grammar first; diff_strategies compares two strategies")
    (old_name, new_name), strategies = _names(self.name, new.name), natives(strategy)
    sides = (old_name, self._native, strategies), (new_name, new._native, strategies)
    each = _sentences.sentences(self, sentences, options)
    return Diff(_native.diff(*sides, each, native_options(options, useful=useful)))


def diff_strategies(
    self: Grammar,
    sentences: Sentences,
    strategy: Strategies,
    *,
    useful: bool = False,
    **options: Unpack[Options],
) -> Diff:
    """Compare the tables of two strategies, such as `"u-earley-earley,r-earley-bu"`."""
    two = _strategies.several(strategy)
    if len(two) != 2:
        raise UsageError(f"this takes two strategies, not {len(two)}")
    left, right = ((one.name, self._native, [one._native]) for one in two)
    each = _sentences.sentences(self, sentences, options)
    return Diff(_native.diff(left, right, each, native_options(options, useful=useful)))
