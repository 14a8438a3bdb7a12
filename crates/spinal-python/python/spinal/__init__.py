"""A workbench for parsing tree-adjoining languages.

Everything starts from a `Grammar`:

>>> import spinal
>>> grammar = spinal.Grammar.from_text("S -> S S | 'a'")
>>> parse = grammar.parse("a a a a")
>>> parse.accepted, parse.derivations
(True, 5)
>>> next(parse.trees()).root.span
(0, 4)
>>> grammar.compare("a a a a").agrees
True
"""

from ._errors import (
    Diagnostic,
    Error,
    GrammarWarning,
    InputError,
    LimitError,
    MissingFileError,
    OutputError,
    UsageError,
)
from ._experiments import Comparison, Growth, PrefixExperiment, Report, TestResults
from ._grammar import Grammar, Summary, examples
from ._lattices import Lattice
from ._native import VERSION
from ._options import LoadOptions, Options, Style
from ._parse import Parse, Parses, Rejection
from ._results import Batch, Record, Result, Tabular
from ._snapshots import Diff, Snapshot
from ._strategies import Strategy, strategies
from ._surprisal import Surprisal, Surprisals
from ._tables import Automaton, LrTable, Table, Trace
from ._training import ExpectedCounts, Training
from ._trees import ElementaryTree, Node, Tree

__version__ = VERSION

__all__ = [
    "Automaton",
    "Batch",
    "Comparison",
    "Diagnostic",
    "Diff",
    "ElementaryTree",
    "Error",
    "ExpectedCounts",
    "Grammar",
    "GrammarWarning",
    "Growth",
    "InputError",
    "Lattice",
    "LimitError",
    "LoadOptions",
    "LrTable",
    "MissingFileError",
    "Node",
    "Options",
    "OutputError",
    "Parse",
    "Parses",
    "PrefixExperiment",
    "Record",
    "Rejection",
    "Report",
    "Result",
    "Snapshot",
    "Strategy",
    "Style",
    "Summary",
    "Surprisal",
    "Surprisals",
    "Table",
    "Tabular",
    "TestResults",
    "Trace",
    "Training",
    "Tree",
    "UsageError",
    "examples",
    "strategies",
]

# Tracebacks, help and pickles then name them as users do.
for _name in __all__:
    globals()[_name].__module__ = __name__
