"""A strategy's insides: its transitions, its table of items, its runs, and LR tables."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from . import _native, _sentences, _strategies
from ._options import Options, at_least, native_options
from ._results import Field, Record, Row, Tabular
from ._sentences import Sentence
from ._strategies import USUAL, Strategies

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._grammar import Grammar


class Table(Tabular):
    """The items for a sentence, each with its rule and antecedents. `len` counts its rows."""

    sentence = Field[str]("The sentence.")
    strategy = Field[str]("The name of the strategy.")
    derivations = Field[int | float]("The sentence's derivations.")
    call_items = Field[int]("The call items in the whole table.")
    return_items = Field[int]("The return items in the whole table.")
    useful_items = Field[int]("The items that are part of a derivation.")

    def why(self, number: int) -> Table:
        """Give the item with this number, from 0, and all that it rests on."""
        return Table(self._value.part(at_least(0, "number", number)))

    def __len__(self) -> int:
        return int(self._facts["length"])


class Trace(Tabular):
    """The automaton's configurations along one derivation. A rejected sentence mostly has none."""

    accepted = Field[bool]("Whether the run accepts, features aside.")


class Automaton(Tabular):
    """The transitions that a schema makes of a grammar."""

    productions = Field[list[str]]("The productions in normal form, which count from 1.")
    symbols = Field[int]("The number of stack symbols.")


class LrTable(Record):
    """The LR table of a TAG. `data` has all its sizes, and the format `dot` its graph."""

    states = Field[int]("The number of states.")
    entries = Field[int]("The number of shifts, gotos and reductions.")
    conflicts = Field[int]("The number of states with a conflict.")
    update = Field[Row | None]("After an update, what was kept and what redone.")

    def state(self, number: int) -> Record:
        """Give the state with this number, from 0: its kernel, closure and actions."""
        return Record(self._value.part(at_least(0, "number", number)))

    def __iter__(self) -> Iterator[Record]:
        return map(self.state, range(self.states))


def table(
    self: Grammar,
    sentence: Sentence,
    strategy: Strategies = USUAL,
    *,
    useful: bool = False,
    **options: Unpack[Options],
) -> Table:
    """Give a strategy's items for a sentence, or only the `useful` ones, those in a derivation."""
    return self.parse(sentence, strategy, **options).table(useful=useful)


def trace(
    self: Grammar,
    sentence: Sentence,
    strategy: Strategies = USUAL,
    *,
    derivation: int = 1,
    **options: Unpack[Options],
) -> Trace:
    """Give the automaton's run for one `derivation`, from 1, among those before features."""
    chosen, one = native_options(options), _strategies.one(strategy)._native
    words, place = _sentences.sentence(self, sentence, options), derivation - 1
    at_least(1, "derivation", derivation)
    return Trace(_native.trace(self._native, one, words, place, chosen))


def compile(
    self: Grammar,
    strategy: Strategies = USUAL,
    *,
    sentence: Sentence | None = None,
    **options: Unpack[Options],
) -> Automaton:
    """Give a strategy's transitions. With a lexicon, they are for what `sentence` selects."""
    chosen, one = native_options(options), _strategies.one(strategy)._native
    words = None if sentence is None else _sentences.sentence(self, sentence, options)
    return Automaton(_native.transitions(self._native, one, words, chosen))


def lr(self: Grammar, *, update: Grammar | None = None, **options: Unpack[Options]) -> LrTable:
    """Build a TAG's LR table, and then perhaps `update` it to an edited grammar."""
    new = update._native if update else None
    return LrTable(_native.lr_table(self._native, new, native_options(options)))
