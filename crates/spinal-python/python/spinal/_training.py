"""Weights fitted to sentences, by expectation maximisation."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native, _sentences, _strategies
from ._errors import LimitError, UsageError, warn
from ._options import FilePath, Options, at_least, native_options
from ._results import Field, Record, Row, Tabular
from ._sentences import Sentences
from ._strategies import Strategies

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._grammar import Grammar


class Training(Tabular):
    """A row for each iteration, with the `log_likelihood` before its update.

    grammar: the grammar with the trained weights.
    text: its text, which is that of the given grammar but for the weights.
    """

    def __init__(self, given: Grammar, trained: _native._Trained) -> None:
        value, text, native = trained
        super().__init__(value)
        self.text: str = text
        self.grammar: Grammar = given._rewritten(text, native)

    @property
    def left_out(self) -> list[Row]:
        """A row for each sentence that the last iteration could not use, with the `reason`."""
        return list(self.rows[-1].get("left_out", []))


class ExpectedCounts(Record):
    """What some sentences say of a grammar's weights. As JSON it is a file of `train --counts`."""

    counts = Field[list[float]]("The expected uses of each production, or of each site's choices.")
    log_likelihood = Field[float]("The logarithm of the product of the sentences' weights.")
    sentences = Field[int]("How many sentences were counted.")
    left_out = Field[list[Row]]("A row for each of the others, with the `reason`.")


def _trainer(
    grammar: Grammar, sentences: Sentences, strategy: Strategies, smoothing: float, options: Options
) -> _native.Trainer:
    if options.get("recognize"):
        raise UsageError("training needs the derivations, which recognize leaves out")
    if not 0 <= smoothing < math.inf:
        raise UsageError(f"smoothing is a count that is not negative, not {smoothing}")
    chosen, each = native_options(options), _sentences.sentences(grammar, sentences, options)
    one = _strategies.one(strategy)._native
    return _native.Trainer(grammar._native, one, each, smoothing, chosen)


def _heed(left_out: list[Row], options: Options) -> None:
    """Raise the first limit that a sentence reached, unless the call is to go on after one."""
    for row in left_out:
        if "limit" in row and not options.get("keep_going"):
            error = LimitError(f"line {row['line']}: {row['limit']}")
            causes = {"items": "items was", "memory": "memory limit", "time": "time limit"}
            error.cause = next((name for name in causes if causes[name] in row["limit"]), "fixed")
            raise error


def _checked(training: Training, options: Options) -> Training:
    _heed(training.left_out, options)
    if not training.rows[-1]["sentences"]:
        raise UsageError("no sentence is left to learn from, since none has a parse with a weight")
    if training.left_out and len(training.rows) == 1:
        warn(f"training leaves out {len(training.left_out)} of the sentences; `left_out` says why")
    return training


def train(
    self: Grammar,
    sentences: Sentences,
    strategy: Strategies = "auto",
    *,
    iterations: int = 10,
    smoothing: float = 0,
    callback: Callable[[Training], object] | None = None,
    **options: Unpack[Options],
) -> Training:
    """Fit its weights to sentences, on all cores. The result has the new `grammar`.

    `smoothing` is added to each expected count. `callback` is given the result after each
    iteration, by which it can show progress, or keep what Ctrl-C would lose.
    """
    trainer = _trainer(self, sentences, strategy, smoothing, options)
    for _ in range(at_least(1, "iterations", iterations)):
        training = _checked(Training(self, trainer.iterate()), options)
        if callback:
            callback(training)
    return training


def count(
    self: Grammar, sentences: Sentences, strategy: Strategies = "auto", **options: Unpack[Options]
) -> ExpectedCounts:
    """Do the first half of an iteration on a part of a corpus. `update` does the second."""
    counts = ExpectedCounts(_trainer(self, sentences, strategy, 0, options).count())
    _heed(counts.left_out, options)
    return counts


def update(
    self: Grammar,
    counts: Iterable[ExpectedCounts | FilePath],
    *,
    smoothing: float = 0,
    **options: Unpack[Options],
) -> Training:
    """Make one iteration from what `count` gave for each part of a corpus, or from its files."""
    parts = [
        (f"part {place}", part.format("json"))
        if isinstance(part, ExpectedCounts)
        else (os.fspath(part), Path(part).read_text("utf-8"))
        for place, part in enumerate([counts] if isinstance(counts, str) else counts, 1)
    ]
    if not parts:
        raise UsageError("no counts were given")
    trained = _trainer(self, [], "auto", smoothing, options).update(parts[0], parts[1:])
    return _checked(Training(self, trained), options | {"keep_going": True})
