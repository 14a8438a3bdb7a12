"""Lattices, which go wherever a sentence does."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from types import EllipsisType
from typing import TypeAlias

from . import _native
from ._errors import UsageError
from ._options import FilePath
from ._results import Row

Label: TypeAlias = str | EllipsisType | None
Arc: TypeAlias = tuple[int, int, Label] | tuple[int, int, Label, float]

_WORDLESS = ("nothing", "any word", "other word")


class Lattice:
    """A finite automaton over words, which stands for many sentences and is parsed like one.

    An arc is `(source, target, word)`, perhaps with a weight after that. The word `None` reads
    nothing, and `...` any word of the grammar. `finals` are states, or map states to weights. With
    `log`, all weights are natural logarithms.
    """

    def __init__(
        self,
        arcs: Iterable[Arc],
        finals: Iterable[int] | Mapping[int, float],
        *,
        start: int = 0,
        log: bool = False,
        name: str = "the lattice",
    ) -> None:
        def logarithm(weight: float | None = None) -> float | None:
            if weight is not None and not (-math.inf if log else 0) <= weight < math.inf:
                raise UsageError(f"{weight} is no {'logarithm of a ' * log}weight")
            return weight if log or weight is None else math.log(weight) if weight else -math.inf

        def label(word: Label) -> str | int:
            if word is None or word is ...:
                return _WORDLESS.index("nothing" if word is None else "any word")
            if not isinstance(word, str):
                raise TypeError(f"an arc reads a string, None or ..., not {word!r}")
            return word

        own = [(arc[0], arc[1], label(arc[2]), logarithm(*arc[3:])) for arc in arcs]
        weights = finals if isinstance(finals, Mapping) else dict.fromkeys(finals)
        ends = [(state, logarithm(weight)) for state, weight in weights.items()]
        self._native = _native.Sentence([], None, (name, start, own, ends), None)

    @staticmethod
    def _of(native: _native.Sentence) -> Lattice:
        lattice = object.__new__(Lattice)
        lattice._native = native
        return lattice

    @staticmethod
    def from_pattern(pattern: str) -> Lattice:
        """Make the lattice of a regular expression over words, such as `a _ (b | c)* d`."""
        return Lattice._of(_native.Sentence.pattern(pattern))

    @staticmethod
    def from_text(text: str, *, name: str = "the lattice") -> Lattice:
        """Read one lattice in OpenFst text, HTK SLF or PLF."""
        return _only(_native.Sentence.lattices(name, text))

    @staticmethod
    def load(path: FilePath) -> Lattice:
        """Read a file that holds one lattice in OpenFst text, HTK SLF or PLF."""
        return _only(_native.Sentence.lattices(path, None))

    @staticmethod
    def load_all(path: FilePath) -> list[Lattice]:
        """Read every lattice of a file."""
        return [Lattice._of(native) for native in _native.Sentence.lattices(path, None)]

    @property
    def _parts(self) -> _native._Parts:
        parts = self._native.lattice()
        assert parts
        return parts

    @property
    def name(self) -> str:
        """What results call it."""
        return self._parts[0]

    @property
    def start(self) -> int:
        """The state in which paths start."""
        return self._parts[1]

    @property
    def arcs(self) -> list[Row]:
        """A row for each arc. One with no `word` reads `nothing`, `any word` or an `other word`."""
        return [
            {"source": source, "target": target}
            | ({"word": label, "reads": "word"} if isinstance(label, str) else _wordless(label))
            | {"log_weight": weight or 0.0}
            for source, target, label, weight in self._parts[2]
        ]

    @property
    def finals(self) -> dict[int, float]:
        """Its final states, with the logarithms of their weights."""
        return {state: weight or 0.0 for state, weight in self._parts[3]}

    def __repr__(self) -> str:
        return f"<Lattice {self.name}>"


def _wordless(label: int) -> Row:
    return {"word": None, "reads": _WORDLESS[label]}


def _only(lattices: list[_native.Sentence]) -> Lattice:
    if len(lattices) != 1:
        raise UsageError(f"there are {len(lattices)} lattices; Lattice.load_all reads them all")
    return Lattice._of(lattices[0])
