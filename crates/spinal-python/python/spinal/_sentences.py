"""What is taken for a sentence, and for many."""

from __future__ import annotations

import json
import os
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import InputError, UsageError, diagnostics, warn, warn_of
from ._lattices import Lattice
from ._options import FilePath, Options, native_options

if TYPE_CHECKING:
    from ._grammar import Grammar

Sentence: TypeAlias = "str | Sequence[str] | Sequence[tuple[str, str]] | Lattice"
"""A string, which is split as the command splits it; words; words with tags; or a lattice."""

Sentences: TypeAlias = "Iterable[Sentence] | FilePath | Lattice"
"""Sentences, or the path of a file that has one a line."""

_MOST_WORDS = 60_000


def sentence(grammar: Grammar, given: Sentence, options: Options) -> _native.Sentence:
    """Give one sentence as the native module takes it."""
    if isinstance(given, str):
        return grammar._native.sentence(given, options.get("tagged", False))
    if isinstance(given, Lattice):
        return given._native
    tokens: list[Any] = list(given) if isinstance(given, Iterable) else [None]
    if len(tokens) > _MOST_WORDS:
        error = InputError(f"the sentence is over the limit of {_MOST_WORDS} words")
        error.cause = "input"
        raise error
    if all(isinstance(token, str) for token in tokens):
        if " " in "".join(tokens) and set(tokens).isdisjoint(grammar.words):
            warn("this list is taken as words; parse_all and compare_all take sentences")
        return _native.Sentence([_normal(word) for word in tokens], None, None, None)
    if all(_is_pair(token) for token in tokens):
        words = [_normal(word) for word, _ in tokens]
        return _native.Sentence(words, [_normal(tag) for _, tag in tokens], None, None)
    raise TypeError(
        "a sentence is a string, a list of words or of (word, tag) tuples, or a Lattice, "
        f"not {given!r:.60}"
    )


def length(words: int | None) -> int | None:
    """Check a bound on the length of sentences."""
    if words is not None and not 0 <= words <= _MOST_WORDS:
        raise UsageError(f"max_length must be from 0 to {_MOST_WORDS}, not {words}")
    return words


def _normal(word: str) -> str:
    return unicodedata.normalize("NFC", word)


def _is_pair(token: object) -> bool:
    return isinstance(token, tuple) and [isinstance(part, str) for part in token] == [True, True]


def sentences(grammar: Grammar, given: Sentences, options: Options) -> list[_native.Sentence]:
    """Give many, each with its line in the file or its place in the list, from 1."""
    if isinstance(given, Lattice) or (isinstance(given, str) and _is_sentence(given)):
        given = [given]
    if isinstance(given, str | os.PathLike):
        return read(grammar, given, None, native_options(options))
    return [sentence(grammar, one, options).on_line(line) for line, one in enumerate(given, 1)]


def _is_sentence(text: str) -> bool:
    try:
        return " " in text and not Path(text).exists()
    except OSError:
        return True


def read(
    grammar: Grammar, path: FilePath, text: str | None, options: dict[str, Any]
) -> list[_native.Sentence]:
    """Read a file of sentences, or the text that stands for it."""
    found, oddities = grammar._native.sentences(path, text, options)
    warn_of(diagnostics(json.loads(oddities)))
    return found
