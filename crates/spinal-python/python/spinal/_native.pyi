"""The native module, whose code is in `src/`. It is no interface."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias, final

from typing_extensions import Self

__all__ = [
    "VERSION",
    "Grammar",
    "Run",
    "Sentence",
    "Snapshot",
    "Strategy",
    "Trainer",
    "Trees",
    "Value",
    "command",
    "compare",
    "diff",
    "examples",
    "growth",
    "lr_table",
    "parse",
    "parse_all",
    "prefix",
    "report",
    "snapshot",
    "strategies",
    "surprisal",
    "test",
    "trace",
    "transitions",
]

_Path: TypeAlias = str | PathLike[str]
_Keywords: TypeAlias = dict[str, Any]
_Side: TypeAlias = tuple[str, Grammar, Sequence[Strategy]]
_Answer: TypeAlias = tuple[str, list[Value], str | None]
_Trained: TypeAlias = tuple[Value, str, Grammar]
_Arc: TypeAlias = tuple[int, int, str | int, float | None]
_Parts: TypeAlias = tuple[str, int, list[_Arc], list[tuple[int, float | None]]]

VERSION: str

@final
class Value:
    def formats(self) -> list[str]: ...
    def format(self, format: str, keywords: _Keywords) -> str: ...
    def facts(self) -> str: ...
    def part(self, number: int) -> Value: ...

@final
class Sentence:
    def __new__(
        cls,
        words: Sequence[str],
        tags: Sequence[str] | None,
        lattice: _Parts | None,
        line: int | None,
    ) -> Self: ...
    def __getnewargs__(self) -> tuple[list[str], list[str] | None, _Parts | None, int | None]: ...
    @staticmethod
    def lattices(path: _Path, text: str | None) -> list[Sentence]: ...
    @staticmethod
    def pattern(pattern: str) -> Sentence: ...
    def lattice(self) -> _Parts | None: ...
    def on_line(self, line: int) -> Sentence: ...

@final
class Strategy:
    @staticmethod
    def named(names: str) -> list[Strategy]: ...
    @staticmethod
    def load(path: _Path) -> list[Strategy]: ...
    @staticmethod
    def from_text(text: str) -> list[Strategy]: ...
    def name(self) -> str: ...
    def description(self) -> str: ...

@final
class Grammar:
    @staticmethod
    def load(path: _Path, keywords: _Keywords) -> Grammar: ...
    @staticmethod
    def from_text(name: str, text: str, keywords: _Keywords) -> Grammar: ...
    def facts(self) -> str: ...
    def files(self) -> list[Path]: ...
    def words(self) -> list[str]: ...
    def rule_names(self) -> list[str]: ...
    def elementary_trees(self) -> list[tuple[str, Value]]: ...
    def sentence(self, text: str, tagged: bool) -> Sentence: ...
    def sentences(
        self, path: _Path, text: str | None, keywords: _Keywords
    ) -> tuple[list[Sentence], str]: ...
    def summary(self, keywords: _Keywords) -> Value: ...
    def convert(
        self, to_tag: bool, normal_form: bool, sentence: Sentence | None, keywords: _Keywords
    ) -> str: ...
    def generate(self, longest: int, most: int, keywords: _Keywords) -> list[str]: ...
    def draw(
        self, longest: int | None, count: int, seed: int, keywords: _Keywords
    ) -> list[str]: ...

@final
class Trainer:
    def __new__(
        cls,
        grammar: Grammar,
        strategy: Strategy,
        sentences: Sequence[Sentence],
        smoothing: float,
        keywords: _Keywords,
    ) -> Self: ...
    def iterate(self) -> _Trained: ...
    def count(self) -> Value: ...
    def update(self, first: tuple[str, str], others: Sequence[tuple[str, str]]) -> _Trained: ...

@final
class Trees:
    def take(self, most: int) -> list[Value]: ...

@final
class Run:
    def shown(self) -> Value: ...
    def trees(self) -> Trees: ...
    def rejection(self) -> Value | None: ...
    def table(self, useful: bool) -> Value: ...
    def log_best_weight(self) -> float: ...
    def expected_counts(self) -> list[float] | None: ...

@final
class Snapshot:
    def __new__(cls, path: _Path, bytes: bytes | None, keywords: _Keywords) -> Self: ...
    def strategies(self) -> list[str]: ...
    def tables(self) -> Value: ...
    def diff(self, new: Snapshot, names: tuple[str, str], keywords: _Keywords) -> Value: ...
    def check(
        self,
        grammar: Grammar,
        strategies: Sequence[Strategy],
        sentences: Sequence[Sentence] | None,
        keywords: _Keywords,
    ) -> Value: ...

def command(arguments: Sequence[str]) -> int: ...
def examples() -> list[tuple[str, str]]: ...
def strategies() -> Value: ...
def parse(
    grammar: Grammar, strategy: Strategy, sentence: Sentence, keywords: _Keywords
) -> tuple[_Answer, Run]: ...
def parse_all(
    grammar: Grammar, strategy: Strategy, sentences: Sequence[Sentence], keywords: _Keywords
) -> tuple[list[_Answer], Value]: ...
def compare(
    grammar: Grammar,
    strategies: Sequence[Strategy],
    sentences: Sequence[Sentence],
    keywords: _Keywords,
) -> Value: ...
def test(
    grammar: Grammar,
    strategies: Sequence[Strategy],
    sentences: Sequence[Sentence],
    file: str,
    keywords: _Keywords,
) -> Value: ...
def trace(
    grammar: Grammar, strategy: Strategy, sentence: Sentence, derivation: int, keywords: _Keywords
) -> Value: ...
def transitions(
    grammar: Grammar, strategy: Strategy, sentence: Sentence | None, keywords: _Keywords
) -> Value: ...
def prefix(
    grammar: Grammar,
    strategies: Sequence[Strategy],
    sentences: Sequence[Sentence] | None,
    longest: int | None,
    keywords: _Keywords,
) -> Value: ...
def growth(
    grammar: Grammar,
    strategies: Sequence[Strategy],
    pattern: str,
    sizes: Sequence[int],
    keywords: _Keywords,
) -> Value: ...
def lr_table(grammar: Grammar, update: Grammar | None, keywords: _Keywords) -> Value: ...
def report(
    grammar: Grammar,
    strategies: Sequence[Strategy],
    sentences: Sequence[Sentence],
    extent: tuple[int, int, int | None],
    look: _Keywords,
    keywords: _Keywords,
) -> Value: ...
def diff(old: _Side, new: _Side, sentences: Sequence[Sentence], keywords: _Keywords) -> Value: ...
def snapshot(
    grammar: Grammar,
    strategies: Sequence[Strategy],
    sentences: Sequence[Sentence],
    keywords: _Keywords,
) -> bytes: ...
def surprisal(
    grammar: Grammar, strategy: Strategy, sentences: Sequence[Sentence], keywords: _Keywords
) -> tuple[list[Value], Value]: ...
