"""Strategies side by side: comparisons, tests, the prefix experiment, growth and the report."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from . import _native, _sentences
from ._errors import UsageError
from ._options import FilePath, Options, Style, at_least, native_options, native_style
from ._results import Field, Result, Row, Tabular, decode_all
from ._sentences import Sentence, Sentences
from ._strategies import USUAL, Strategies, natives

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._grammar import Grammar


class Comparison(Tabular):
    """A row for each sentence and strategy."""

    agrees = Field[bool]("Whether the runs that finished give each sentence one verdict and count.")
    totals = Field[list[Row]]("A row for each strategy, ranked by its items on all sentences.")


class TestResults(Tabular):
    """A row for each sentence and strategy, with `expected` and `passed`. True if all passed."""

    __test__ = False

    passed = Field[int]("How many runs gave what was expected.")
    failed = Field[int]("How many gave something else.")
    stopped = Field[int]("How many reached a limit, under `keep_going`.")

    def __bool__(self) -> bool:
        return self.failed + self.stopped == 0


class PrefixExperiment(Tabular):
    """A row for each strategy: whether the property `holds`, and else a shortest `witness`."""

    @property
    def holds(self) -> dict[str, bool | None]:
        """By strategy, whether it stops at the first wrong word of every input tried."""
        return {row["strategy"]: row["holds"] for row in self.rows}


class Growth(Tabular):
    """How items and time grow with a pattern's n. It draws itself as a plot."""

    @cached_property
    def rows(self) -> list[Row]:
        """A dict for each strategy and size, as `pandas.DataFrame` takes."""
        lines = decode_all(self.format("json"))
        return [{"strategy": one["strategy"]} | point for one in lines for point in one["points"]]

    @property
    def exponents(self) -> dict[str, dict[str, float | None]]:
        """For each strategy's name, the fitted exponents of `items`, `steps` and `time`."""
        return {one["strategy"]: one["exponents"] for one in decode_all(self.format("json"))}

    def _repr_html_(self) -> None:
        return None

    def _repr_svg_(self) -> str:
        return self.format("svg")


class Report(Result):
    """One HTML page that shows it all. `save("report.html")` writes it."""

    stopped = Field[list[str]]("A line for each part that a limit left out.")
    disagreements = Field[list[str]]("The sentences on which the strategies disagree.")

    def __repr__(self) -> str:
        return "<Report>"

    def _repr_html_(self) -> str:
        page = self.format("html").replace("&", "&amp;").replace('"', "&quot;")
        look = 'title="spinal" style="width:100%;height:40em;border:0"'
        return f'<iframe sandbox="allow-scripts" {look} srcdoc="{page}"></iframe>'


def compare(
    self: Grammar, sentence: Sentence, strategy: Strategies = "nine", **options: Unpack[Options]
) -> Comparison:
    """Run strategies side by side on a sentence, on all cores."""
    return compare_all(self, [sentence], strategy, **options)


def compare_all(
    self: Grammar, sentences: Sentences, strategy: Strategies = "nine", **options: Unpack[Options]
) -> Comparison:
    """Run strategies side by side on sentences, or the lines of a file, on all cores."""
    chosen, each = native_options(options), _sentences.sentences(self, sentences, options)
    return Comparison(_native.compare(self._native, natives(strategy), each, chosen))


def test(
    self: Grammar,
    lines: FilePath | Iterable[str],
    strategy: Strategies = "auto",
    **options: Unpack[Options],
) -> TestResults:
    """Check each line of a file, or of a list, against what it expects.

    A line that starts `12 : ` expects that many derivations, one that starts `* ` a rejection, and
    any other acceptance.
    """
    chosen = native_options(options, expectations=True)
    if isinstance(lines, str | os.PathLike):
        name, text = os.fspath(lines), None
    else:
        name, text = "the list", "\n".join(line.rstrip("\n") for line in lines)
    each = _sentences.read(self, name, text, chosen)
    chosen["explain"] = True
    return TestResults(_native.test(self._native, natives(strategy), each, name, chosen))


def prefix(
    self: Grammar,
    sentences: Sentences | None = None,
    strategy: Strategies = "all",
    *,
    max_length: int | None = None,
    **options: Unpack[Options],
) -> PrefixExperiment:
    """Test whether strategies stop at the first wrong word.

    The inputs are the `sentences`, or all of up to `max_length` words, or else as many as a fixed
    amount of work allows.
    """
    if sentences is not None and max_length is not None:
        raise UsageError("give sentences or max_length, not both")
    each = None if sentences is None else _sentences.sentences(self, sentences, options)
    longest, chosen = _sentences.length(max_length), native_options(options)
    return PrefixExperiment(_native.prefix(self._native, natives(strategy), each, longest, chosen))


def growth(
    self: Grammar,
    pattern: str,
    strategy: Strategies = USUAL,
    *,
    max_n: int = 12,
    sizes: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Growth:
    """Measure items and time for a pattern such as `a^n (b c)^2n`, and fit their exponents.

    n takes the `sizes`, or up to twelve evenly spaced values that end with `max_n`.
    """
    if sizes is None:
        sizes = (-(-at_least(1, "max_n", max_n) * step // 12) for step in range(1, 13))
    rising, chosen = sorted({at_least(0, "a size", n) for n in sizes}), native_options(options)
    return Growth(_native.growth(self._native, natives(strategy), pattern, rising, chosen))


def report(
    self: Grammar,
    sentences: Sentences,
    strategy: Strategies = "nine",
    *,
    trees: int = 3,
    embed: int = 120_000,
    max_length: int | None = None,
    style: Style | None = None,
    **options: Unpack[Options],
) -> Report:
    """Make a page with `trees` derivations of each sentence, and at most `embed` items in all.

    `max_length` is that of the prefix experiment. A limit leaves out only the part that it stops.
    """
    if options.get("recognize"):
        raise UsageError("a report shows counts, sizes and trees, which recognize leaves out")
    chosen, each = native_options(options), _sentences.sentences(self, sentences, options)
    if not each:
        raise UsageError("a report needs a sentence")
    extent = at_least(0, "trees", trees), at_least(0, "embed", embed), _sentences.length(max_length)
    look = native_style(style or {})
    return Report(_native.report(self._native, natives(strategy), each, extent, look, chosen))
