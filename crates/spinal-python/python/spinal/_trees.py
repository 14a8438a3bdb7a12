"""Derivations, and their nodes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal

from ._errors import UsageError
from ._results import Field, Record, Row


class Node:
    """A node of a tree. Iterating gives it and all below it, in preorder.

    label: a nonterminal, a word or an elementary tree.
    role: whether it is a category, a word or ε.
    span: in a derived tree, the words below it, as a slice's start and stop.
    stack: a LIG nonterminal's indices, with the top last.
    features: paths such as `agr.num`, with their values.
    production: the production, rule or entry that was applied at it.
    combinator: in a CCG, its name at the bar, such as `>` or `<Bx`, or `lex` for an entry.
    adjoined, address: in a derivation tree, how and where it is attached.
    on_spine: whether the edge from its parent is on a spine.
    children: the nodes below it.
    """

    def __init__(self, fields: Row) -> None:
        span, site = fields["span"], fields["site"] or {}
        self.label: str = fields["label"]
        self.role: Literal["category", "word", "empty"] = fields["role"]
        self.span: tuple[int, int] | None = span and (span["start"], span["end"])
        self.stack: list[str] | None = fields["stack"]
        self.features: dict[str, str] = dict(fields["features"])
        self.production: str | None = fields["production"]
        self.combinator: str | None = fields.get("combinator")
        self.adjoined: bool | None = site.get("adjoined")
        self.address: str | None = site.get("address")
        self.on_spine: bool = fields["on_spine"]
        self.children: list[Node] = []

    def title(self, *, features: bool = True) -> str:
        """Give its label with its stack, site and features: `S[p q]`, `beta@2`, `NP[num=sg]`."""
        title = self.label
        if self.stack is not None:
            title += f"[{' '.join(self.stack)}]"
        elif self.address is not None:
            title += f"{'@' if self.adjoined else '↓'}{self.address}"
        if features and self.features:
            title += f"[{' '.join(f'{path}={value}' for path, value in self.features.items())}]"
        return title

    def to_nltk(self, *, features: bool = True) -> Any:
        """Give it as an `nltk.Tree`, whose labels are titles and whose leaves are the words."""
        import nltk

        made: dict[Node, Any] = {}
        for node in reversed(list(self)):
            below = [made.pop(child) for child in node.children if child.role != "empty"]
            is_word = node.role == "word"
            made[node] = node.label if is_word else nltk.Tree(node.title(features=features), below)
        return made[self]

    def __iter__(self) -> Iterator[Node]:
        ahead = [self]
        while ahead:
            node = ahead.pop()
            yield node
            ahead.extend(reversed(node.children))

    def __repr__(self) -> str:
        return f"<Node {self.title()}>"


def _root(nodes: list[Row]) -> Node:
    made = [Node(fields) for fields in nodes]
    for node, fields in zip(made, nodes, strict=True):
        node.children = [made[child] for child in fields["children"]]
    return made[0]


class Picture(Record):
    """A tree that draws itself."""

    def _repr_html_(self) -> None:
        return None

    def _repr_svg_(self) -> str:
        return self.format("svg")

    def __getstate__(self) -> Row:
        # Nodes are made anew, since pickle would recurse as deep as they go.
        state = super().__getstate__().items()
        return {name: value for name, value in state if not isinstance(value, Node)}


class ElementaryTree(Picture):
    """One of a TAG's own trees, unanchored."""

    @cached_property
    def root(self) -> Node:
        """Its root."""
        return _root(self.data["nodes"])


class Tree(Picture):
    """One derivation of a sentence."""

    derived = Field[str]("The tree over the words, in brackets.")
    derivation = Field[str | None]("For a TAG, the derivation tree in brackets.")
    heads = Field[list[int] | None]("With a lexicon, each word's head from 1, or 0 for the root.")
    words = Field[list[str] | None]("In a lattice, the words of its path.")
    states = Field[list[int] | None]("In a lattice, the states of its path.")
    same_tree_as = Field[int | None]("The number of an earlier one with this derived tree.")
    log_weight = Field[float | None]("With weights, the natural logarithm of its own.")

    @property
    def weight(self) -> float | None:
        """With weights, its own, as far as a float reaches."""
        return exponential(self.log_weight)

    @cached_property
    def root(self) -> Node:
        """The root of the tree over the words."""
        return _root(self._facts["derived_tree"]["nodes"])

    @cached_property
    def derivation_root(self) -> Node | None:
        """For a TAG, the root of the derivation tree."""
        tree = self._facts["derivation_tree"]
        return _root(tree["nodes"]) if tree else None

    @property
    def dependencies(self) -> list[Row] | None:
        """With a lexicon, a row for each word: its `tree`, its `head`, and the `relation`."""
        rows: list[Row] | None = self._facts["dependencies"]
        return rows

    def to_nltk(self, *, derivation: bool = False, features: bool = True) -> Any:
        """Give the derived tree, or a TAG's `derivation` tree, as an `nltk.Tree`."""
        root = self.derivation_root if derivation else self.root
        if root is None:
            raise UsageError("only a TAG has derivation trees")
        return root.to_nltk(features=features)

    def _key(self) -> str:
        return repr([self.data.get(name) for name in ("derived", "derivation", "states")])

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Tree) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"<Tree {self.derived}>"


def exponential(logarithm: float | None) -> float | None:
    """Give the weight that has this logarithm."""
    try:
        return None if logarithm is None else math.exp(logarithm)
    except OverflowError:
        return math.inf
