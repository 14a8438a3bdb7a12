"""How unexpected each word of a sentence is."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

from . import _native, _sentences, _strategies
from ._errors import UsageError
from ._options import Options, at_least, native_options
from ._results import Batch, Field, Record, Row
from ._sentences import Sentence, Sentences
from ._strategies import Strategies

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._grammar import Grammar

_DISPLAYED = 5


class Surprisal(Record):
    """A sentence's probability, word by word. It draws itself as a plot and a table."""

    sentence = Field[str]("The sentence.")
    words = Field[list[str]]("The words that positions count.")
    surprisals = Field[list[float | None]](
        "In bits, for each word and then the end: `inf` if impossible, and `None` after that."
    )
    log_prefix_weights = Field[list[float]](
        "For 0 to all of the words, the logarithm of the sum over sentences that start so."
    )
    log_weight = Field[float]("The logarithm of the sum over the sentence's derivations.")
    next = Field[list[list[Row]] | None](
        "If asked for, the likeliest words after each prefix. The word `None` is the end."
    )

    @property
    def bits(self) -> float:
        """The surprisal of the whole sentence."""
        return math.fsum(bits for bits in self.surprisals if bits is not None)

    @cached_property
    def rows(self) -> list[Row]:
        """A dict for each word and for the end, `</s>`, as `pandas.DataFrame` takes them."""
        data = self.data
        if "limit" in data:
            return []
        after, rows = [*self.log_prefix_weights[1:], self.log_weight], []
        for place, word in enumerate([*self.words, "</s>"]):
            row = {"line": data["line"], "sentence": self.sentence, "position": place + 1}
            row |= {"word": word, "surprisal": self.surprisals[place]}
            row["log_prefix_weight"] = after[place]
            if self.next:
                row |= {"entropy": data["next_entropies"][place], "next": self.next[place]}
            rows.append(row)
        return rows

    def _repr_html_(self) -> str:
        return f'<div style="overflow-x:auto">{self.format("svg")}</div>{super()._repr_html_()}'


class Surprisals(Batch[Surprisal]):
    """The surprisals of many sentences, in their order. It draws the first few."""

    @cached_property
    def rows(self) -> list[Row]:
        """A dict for each word and each end, as `pandas.DataFrame` takes them."""
        return [row for one in self for row in one.rows]

    def _displayed(self) -> tuple[list[Surprisal], str]:
        shown = self[: self._style.get("max_rows", _DISPLAYED)]
        return shown, f"… and {len(self) - len(shown)} more" * (len(self) > len(shown))

    def __repr__(self) -> str:
        shown, more = self._displayed()
        return "\n\n".join([*map(repr, shown), more]).rstrip()

    def _repr_html_(self) -> str:
        shown, more = self._displayed()
        plots = "".join(f"<div>{one.format('svg')}</div>" for one in shown)
        return f'<div style="overflow-x:auto">{plots}{more}</div>'


def surprisal(
    self: Grammar,
    sentence: Sentence,
    strategy: Strategies = "auto",
    *,
    next: int = 0,
    **options: Unpack[Options],
) -> Surprisal:
    """Weigh each prefix of a sentence, and list the `next` likeliest words after each."""
    return surprisal_all(self, [sentence], strategy, next=next, **options)[0]


def surprisal_all(
    self: Grammar,
    sentences: Sentences,
    strategy: Strategies = "auto",
    *,
    next: int = 0,
    **options: Unpack[Options],
) -> Surprisals:
    """Find the surprisals of sentences, or of the lines of a file, on all cores."""
    if options.get("recognize") or options.get("restrict"):
        raise UsageError("surprisal sums over all derivations, so not with recognize or restrict")
    most = at_least(0, "next", next) and min(next, len(self._native.words()) + 1)
    chosen, one = native_options(options, next=most), _strategies.one(strategy)._native
    each = _sentences.sentences(self, sentences, options)
    results, whole = _native.surprisal(self._native, one, each, chosen)
    return Surprisals(whole, [*map(Surprisal, results)])
