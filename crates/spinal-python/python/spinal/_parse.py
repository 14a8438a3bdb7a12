"""Parsing: one sentence with its lazy trees, or many on all cores."""

from __future__ import annotations

import weakref
from collections import deque
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native, _sentences, _strategies
from ._errors import Error, UsageError, from_native
from ._options import Options, at_least, native_options
from ._results import Batch, Field, Record, Row, decode
from ._sentences import Sentence, Sentences
from ._strategies import USUAL, Strategies, Strategy
from ._tables import Table
from ._trees import Tree, exponential

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._grammar import Grammar

_WHOLE = dict.fromkeys(("recognize", "best", "no_count", "keep_going"), False)
"""The options under which a run leaves nothing out."""

_FORESTS_KEPT = 2
_with_forest: deque[weakref.ref[Parse]] = deque()


class Request(NamedTuple):
    """All that it takes to parse a sentence again."""

    grammar: Grammar
    strategy: Strategy
    sentence: _native.Sentence
    options: Row

    def run(self, **changes: Any) -> tuple[_native._Answer, _native.Run]:
        """Parse it."""
        grammar, strategy = self.grammar._native, self.strategy._native
        return _native.parse(grammar, strategy, self.sentence, self.options | changes)


class Rejection(Record):
    """Why a sentence has no derivation. `data` has more, such as the fragments that parse."""

    reason = Field[str]("Such as `unknown_word`, `wrong_word`, `unfinished` or `features`.")
    position = Field[int | None]("The place of the word at fault, from 1.")
    word = Field[str | None]("The word at fault.")
    viable_prefix = Field[int]("The length of the longest prefix that some sentence starts with.")
    next_words = Field[list[str]]("The words that can follow that prefix.")
    could_end = Field[bool]("Whether that prefix is itself a sentence.")


class Parse(Record):
    """One sentence parsed. It is true if the sentence is accepted.

    Only the latest few parses keep their forests, so a list of any length fits in memory. Any
    other parses its sentence again when it is asked for what it lacks.
    """

    sentence = Field[str]("The sentence.")
    strategy = Field[str]("The name of the strategy.")
    way = Field[str | None]("The way that `auto` took.")
    line = Field[int | None]("In a batch, the sentence's line or place, from 1.")
    read = Field[int | None]("How many words the strategy read.")
    call_items = Field[int | None]("The call items in the paper's table, which `auto` lacks.")
    return_items = Field[int | None]("The return items, likewise.")

    def __init__(self, request: Request, answer: _native._Answer) -> None:
        self._request, self._style = request, {}
        self._answer, trees, self._limit = answer
        self._listed = [Tree(tree) for tree in trees]
        self._kept: _native.Run | None = None

    def _keep(self, run: _native.Run) -> _native.Run:
        self._kept = run
        _with_forest.append(weakref.ref(self))
        if len(_with_forest) > _FORESTS_KEPT and (oldest := _with_forest.popleft()()):
            oldest._kept = None
        return run

    @property
    def _run(self) -> _native.Run:
        """The run with its forest."""
        if self._limit:
            raise from_native(self._limit)
        return self._kept or self._keep(self._request.run(recognize=False, keep_going=False)[1])

    @property
    def _value(self) -> _native.Value:
        has_no_forest = self._limit or self._request.options.get("recognize")
        return (self._request.run()[1] if has_no_forest else self._run).shown()

    @cached_property
    def _fields(self) -> Row:
        return decode(self._answer)

    @cached_property
    def _counted(self) -> Row:
        """The fields with the count and the sum, even if those were not asked for at first."""
        if self._limit:
            raise from_native(self._limit)
        if "derivations" in self._fields:
            return self._fields
        return decode(self._request.run(**_WHOLE)[0][0])

    def _field(self, name: str) -> Any:
        return self._fields.get(name)

    @property
    def limit(self) -> Error | None:
        """Under `keep_going`, the limit that stopped it. Asking for an answer then raises that."""
        return from_native(self._limit) if self._limit else None

    @property
    def accepted(self) -> bool:
        """Whether the sentence has a derivation."""
        if self._limit:
            raise from_native(self._limit)
        return bool(self._fields["accepted"])

    @property
    def derivations(self) -> int | float:
        """How many it has: an `int` of any size, or `math.inf`."""
        count: int | float = self._counted["derivations"]
        return count

    @property
    def log_weight(self) -> float | None:
        """With weights, the natural logarithm of the sum over the derivations."""
        return (self._fields if "log_weight" in self._fields else self._counted).get("log_weight")

    @property
    def weight(self) -> float | None:
        """With weights, the sum over the derivations, as far as a float reaches."""
        return exponential(self.log_weight)

    @property
    def unknown_words(self) -> list[str]:
        """The words that the grammar has no use for."""
        return list(self._fields.get("unknown_words", []))

    @cached_property
    def rejection(self) -> Rejection | None:
        """Why the sentence is rejected, if it is."""
        why = None if self.accepted else self._run.rejection()
        return Rejection(why) if why else None

    @cached_property
    def tree(self) -> Tree | None:
        """The first of `trees`, which with weights is the best, or `None` if there is none."""
        return next(self.trees(1), None)

    def trees(self, limit: int | None = None) -> Iterator[Tree]:
        """Give the derivations, or the first `limit`, each built when it is asked for.

        With weights the best come first, and with a lexicon the likeliest. Otherwise infinitely
        many come smallest first. Those that you still hold count against `max_memory`.
        """
        most = at_least(0, "limit", 2**63 if limit is None else limit)
        if not self.accepted or most <= len(self._listed):
            return iter(self._listed[:most])
        return _lazily(self._run.trees(), most)

    def log_best_weight(self) -> float:
        """Find the logarithm of the best derivation's weight: `inf` if there is always a better."""
        return self._run.log_best_weight()

    def expected_counts(self) -> list[float] | None:
        """Find the mean uses in a derivation of each of the grammar's `rule_names`.

        There is no mean if the sentence's weight is zero or infinite.
        """
        return self._fields.get("expected_counts") or self._run.expected_counts()

    def matches(self, limit: int = 20) -> list[Row]:
        """List distinct sentences of a lattice that the grammar derives, each with its `words`.

        With weights the best come first, and otherwise the shortest.
        """
        if not self._request.sentence.lattice():
            raise UsageError("only a lattice has matches")
        changes = _WHOLE | {"best": True, "trees": 0, "matches": at_least(0, "limit", limit)}
        return list(decode(self._request.run(**changes)[0][0]).get("matches", []))

    def table(self, *, useful: bool = False) -> Table:
        """Give the items with their antecedents. For `auto`, they are those of u-earley-earley."""
        if "call_items" in self._fields:
            return Table(self._run.table(useful))
        request = self._request
        if self.strategy == "auto":
            request = request._replace(strategy=_strategies.one(USUAL))
        return Table(request.run(**_WHOLE)[1].table(useful))

    def __bool__(self) -> bool:
        return self.accepted

    def __repr__(self) -> str:
        fields = self._fields
        count = fields.get("derivations")
        verdict = {True: "accepted", False: "rejected", None: "stopped"}[fields["accepted"]]
        if count and count < 10**30:
            verdict += f", {count} derivation{'s' * (count != 1)}"
        return f"<Parse {self.sentence!r}: {verdict}>"

    def __getstate__(self) -> Row:
        return vars(self) | {"_kept": None}


def _lazily(trees: _native.Trees, most: int) -> Iterator[Tree]:
    """Take ever more at a time, since each call hands the work to a thread."""
    at_once = 1
    while most > 0 and (taken := trees.take(min(at_once, most))):
        most, at_once = most - len(taken), min(2 * at_once, 256)
        yield from map(Tree, taken)


class Parses(Batch[Parse]):
    """The parses of many sentences, in their order. The formats of trees need `trees=N`."""


def parse(
    self: Grammar,
    sentence: Sentence,
    strategy: Strategies = "auto",
    *,
    trees: int | None = None,
    best: bool = False,
    no_count: bool = False,
    expected_counts: bool = False,
    matches: int | None = None,
    **options: Unpack[Options],
) -> Parse:
    """Parse a sentence: a string, a list of words or of (word, tag) tuples, or a `Lattice`.

    Everything can be asked of the parse later. `trees`, `expected_counts` and `matches` put those
    in its `data` and formats too. `best` leaves out the count and the sum until they are asked
    for, and `no_count` the count, which may be quicker.
    """
    chosen = native_options(options, trees=trees, best=best, no_count=no_count, matches=matches)
    chosen["expected_counts"] = expected_counts
    words = _sentences.sentence(self, sentence, options)
    request = Request(self, _strategies.one(strategy), words, chosen)
    answer, run = request.run()
    result = Parse(request, answer)
    if not options.get("recognize"):
        result._keep(run)
    return result


def parse_all(
    self: Grammar,
    sentences: Sentences,
    strategy: Strategies = "auto",
    *,
    trees: int | None = None,
    best: bool = False,
    no_count: bool = False,
    expected_counts: bool = False,
    matches: int | None = None,
    explain: bool = False,
    **options: Unpack[Options],
) -> Parses:
    """Parse sentences, or the lines of a file, on all cores.

    `explain` says why each rejected sentence is, and the other arguments are as for `parse`. What
    they ask for is found on all cores too, and is in the `rows`.
    """
    chosen = native_options(options, trees=trees, best=best, no_count=no_count, matches=matches)
    chosen |= {"expected_counts": expected_counts, "explain": explain}
    each, one = _sentences.sentences(self, sentences, options), _strategies.one(strategy)
    answers, value = _native.parse_all(self._native, one._native, each, chosen)
    requests = (Request(self, one, words, chosen) for words in each)
    return Parses(value, list(map(Parse, requests, answers)))
