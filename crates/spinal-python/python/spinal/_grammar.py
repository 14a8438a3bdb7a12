"""The grammar, from which everything else is asked."""

from __future__ import annotations

import json
import os
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal

from . import (
    _experiments,
    _native,
    _nltk,
    _parse,
    _sentences,
    _snapshots,
    _surprisal,
    _tables,
    _training,
)
from ._errors import Diagnostic, MissingFileError, UsageError, diagnostics, warn_of
from ._options import FilePath, LoadOptions, Options, at_least, native_load_options, native_options
from ._results import Field, Record
from ._sentences import Sentence
from ._sources import Source, capture
from ._trees import ElementaryTree

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Summary(Record):
    """A grammar's sizes and classes. `data` has those of its formalism too."""

    start = Field[str]("The start symbol.")
    terminals = Field[list[str]]("The words that it knows, sorted.")
    empty_language = Field[bool]("Whether it has no sentence.")
    dead_stack = Field[str | None]("A stack or site that is reachable and derives nothing.")
    normalised = Field[bool | None]("With weights, whether all alternatives add up to 1.")
    log_total_weight = Field[float | None]("With weights, the logarithm of their whole sum.")


def examples() -> dict[str, str]:
    """Give the text of each built-in grammar, test file and schema, by its name."""
    return dict(_native.examples())


class Grammar:
    """A grammar in any formalism that spinal reads. It never changes, and threads may share it.

    Make one with `load`, `from_text`, `from_nltk` or `example`. It keeps what its strategies
    prepare, so only the first sentence pays for that. Methods take the keyword arguments of
    `Options`.
    """

    def __init__(self, name: str, native: _native.Grammar, source: Source | None) -> None:
        self._name, self._native, self._source = name, native, source
        self._facts = json.loads(native.facts())

    @staticmethod
    def load(path: FilePath, **options: Unpack[LoadOptions]) -> Grammar:
        """Read a grammar's file, or an XTAG folder."""
        chosen = native_load_options(options)
        try:
            return Grammar._new(path, None, chosen, _native.Grammar.load(path, chosen))
        except MissingFileError as error:
            if os.fspath(path) in examples():
                error.args = (f"{error}\nGrammar.example({os.fspath(path)!r}) is the built-in one",)
            raise

    @staticmethod
    def from_text(
        text: str, *, name: str = "the grammar", **options: Unpack[LoadOptions]
    ) -> Grammar:
        """Read a grammar's text. Messages call it `name`, whose ending may tell the format."""
        chosen = native_load_options(options)
        return Grammar._new(name, text, chosen, _native.Grammar.from_text(name, text, chosen))

    @staticmethod
    def _new(
        name: FilePath, text: str | None, options: dict[str, Any], native: _native.Grammar
    ) -> Grammar:
        grammar = Grammar(os.fspath(name), native, capture(name, text, options, native))
        warn_of(grammar.warnings)
        return grammar

    def _rewritten(self, text: str, native: _native.Grammar) -> Grammar:
        """Give the grammar that was read from `text` just as this one was from its own."""
        source = self._source and self._source._replace(text=text)
        return Grammar(self.name, native, source)

    @staticmethod
    def from_nltk(grammar: Any, *, start: str | None = None) -> Grammar:
        """Take an `nltk.CFG`, `PCFG` or `FeatureGrammar`. Line n in a message is production n."""
        format, text = _nltk.text_of(grammar)
        return Grammar.from_text(text, name="NLTK's grammar", format=format, start=start)

    @staticmethod
    def example(name: str, **options: Unpack[LoadOptions]) -> Grammar:
        """Give a grammar of `examples()`, such as `"anbncndn"`. Its name needs no ending."""
        files = {
            file: text for file, text in examples().items() if not file.endswith((".txt", ".ron"))
        }
        for file, text in files.items():
            if name in (file, file.rpartition(".")[0]):
                return Grammar.from_text(text, name=file, **options)
        raise UsageError(f"there is no example {name!r}; there are {', '.join(files)}")

    @property
    def name(self) -> str:
        """The name of its file."""
        return self._name

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What its reader found odd but could take, each with its place."""
        return diagnostics(self._facts["warnings"])

    @property
    def words(self) -> list[str]:
        """Every word that it knows, sorted."""
        return sorted(self._native.words())

    @property
    def rule_names(self) -> list[str]:
        """Its productions as text, or the names of its trees, in the order of its file."""
        return self._native.rule_names()

    @property
    def elementary_trees(self) -> dict[str, ElementaryTree]:
        """A TAG's trees by their names."""
        return {name: ElementaryTree(tree) for name, tree in self._native.elementary_trees()}

    @property
    def is_lexicalised(self) -> bool:
        """Whether each sentence selects its own part of the grammar."""
        return bool(self._facts["lexicalised"])

    @property
    def has_features(self) -> bool:
        """Whether it has features to unify."""
        return bool(self._facts["features"])

    @property
    def is_weighted(self) -> bool:
        """Whether any weight is stated in it."""
        return bool(self._facts["weighted"])

    def check(self, **options: Unpack[Options]) -> Summary:
        """Work out its sizes, dead stacks, total weight and classes."""
        return Summary(self._native.summary(native_options(options)))

    def generate(
        self,
        max_length: int | None = None,
        *,
        limit: int | None = None,
        random: int | None = None,
        seed: int = 0,
        **options: Unpack[Options],
    ) -> list[str]:
        """List its sentences of up to `max_length` words, or else 8: the shortest `limit`, or all.

        With `random`, draw so many by their weights instead, the same for the same `seed`.
        """
        longest, chosen = _sentences.length(max_length), native_options(options)
        if random is None:
            most = at_least(1, "limit", 2**63 if limit is None else limit)
            return self._native.generate(8 if longest is None else longest, most, chosen)
        if limit is not None:
            raise UsageError("give limit or random, not both")
        return self._native.draw(longest, at_least(0, "random", random), seed % 2**64, chosen)

    def convert(
        self,
        to: Literal["lig", "tag"] = "lig",
        *,
        normal_form: bool = False,
        sentence: Sentence | None = None,
        **options: Unpack[Options],
    ) -> str:
        """Write it as a LIG or a plain TAG with the same derivations, features aside.

        With a lexicon, `sentence` keeps only the trees that it selects.
        """
        if to not in ("lig", "tag"):
            raise UsageError(f"a grammar converts to 'lig' or 'tag', not {to!r}")
        if to == "tag" and (normal_form or options.get("reduce")):
            raise UsageError("normal_form and reduce go with to='lig'")
        words = None if sentence is None else _sentences.sentence(self, sentence, options)
        return self._native.convert(to == "tag", normal_form, words, native_options(options))

    parse = _parse.parse
    parse_all = _parse.parse_all
    surprisal = _surprisal.surprisal
    surprisal_all = _surprisal.surprisal_all
    train = _training.train
    count = _training.count
    update = _training.update
    table = _tables.table
    trace = _tables.trace
    compile = _tables.compile
    lr = _tables.lr
    compare = _experiments.compare
    compare_all = _experiments.compare_all
    test = _experiments.test
    prefix = _experiments.prefix
    growth = _experiments.growth
    report = _experiments.report
    snapshot = _snapshots.snapshot
    diff = _snapshots.diff
    diff_strategies = _snapshots.diff_strategies

    def __repr__(self) -> str:
        return f"<Grammar {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._source is None:
            raise TypeError("a grammar that was read from a pipe cannot be pickled")
        return _unpickled, (self._source,)


@lru_cache(maxsize=4)
def _unpickled(source: Source) -> Grammar:
    """Read and prepare a grammar once in a worker, however many tasks bring it."""
    return Grammar(source.name, source.read(), source)
