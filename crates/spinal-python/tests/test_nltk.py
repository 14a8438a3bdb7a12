"""Grammars from NLTK and trees for it, held against NLTK's own parsers."""

import itertools
import random

import nltk
import pytest
from nltk.grammar import FeatureGrammar, Nonterminal, Production
from support import GALLERY, corpus

from spinal import Grammar

pytestmark = pytest.mark.filterwarnings("ignore::spinal.GrammarWarning")

NAMES = [
    "S",
    "ε",
    "",
    "A[1]",
    "->",
    "|",
    "%start",
    "#",
    "a b",
    "'",
    '"',
    "\\",
    "..",
    "-NONE-",
    "名",
]
WORDS = ["a", "ε", "'\"", "\\", "\\u{41}", "#", "New York", "(", "[0.5]", "é", "|"]


@pytest.mark.parametrize("seed", range(25))
def test_any_context_free_grammar_gives_nltks_trees(seed: int) -> None:
    draw = random.Random(seed)
    names, words = [*map(Nonterminal, draw.sample(NAMES, 3))], draw.sample(WORDS, 2)
    productions = [Production(name, [word]) for name, word in zip(names, words * 2, strict=False)]
    productions += [
        Production(draw.choice(names), draw.choices(names + words, k=2)) for _ in "12345"
    ]
    theirs = nltk.CFG(names[0], productions)
    ours, parser = Grammar.from_nltk(theirs), nltk.ChartParser(theirs)
    for length in 1, 2, 3:
        for sentence in map(list, itertools.product(words, repeat=length)):
            trees = [tree.to_nltk() for tree in ours.parse(sentence).trees()]
            assert sorted(map(repr, trees)) == sorted(map(repr, parser.parse(sentence)))


def test_empty_productions_and_words() -> None:
    theirs = nltk.CFG.fromstring("S -> A 'b' | '' 'c' | B\nA -> ")
    tree = Grammar.from_nltk(theirs).parse("b").tree
    assert tree and [tree.to_nltk()] == list(nltk.ChartParser(theirs).parse(["b"]))
    assert Grammar.from_nltk(theirs).generate() == ["b"]


def test_a_probabilistic_grammar_gives_nltks_best_tree_and_sum() -> None:
    theirs = nltk.PCFG.fromstring("""
        S -> NP VP [1]
        VP -> 'saw' NP [0.7] | VP PP [0.3]
        NP -> NP PP [0.2] | 'owls' [0.79999] | 'moons' [0.00001]
        PP -> 'with' NP [1]
    """)
    sentence = ["owls", "saw", "moons", "with", "owls"]
    parse, [best] = (
        Grammar.from_nltk(theirs).parse(sentence),
        nltk.ViterbiParser(theirs).parse(sentence),
    )
    assert parse.tree and parse.tree.to_nltk() == nltk.Tree.convert(best)
    assert parse.tree.weight == pytest.approx(best.prob())
    every = nltk.InsideChartParser(theirs).parse(sentence)
    assert parse.weight == pytest.approx(sum(tree.prob() for tree in every))


def test_a_feature_grammar_gives_nltks_counts() -> None:
    theirs = FeatureGrammar.fromstring((GALLERY / "questions.fcfg").read_text("utf-8"))
    ours, parser = Grammar.from_nltk(theirs), nltk.FeatureChartParser(theirs)
    rows = ours.test(GALLERY / "questions.txt").rows
    assert {row["accepted"] for row in rows} == {True, False} and all(row["passed"] for row in rows)
    for row in rows:
        assert row["derivations"] == len(list(parser.parse(row["sentence"].split())))
    tree = ours.parse("these owls nap").tree
    assert tree and tree.to_nltk(features=False).label() == "S" != tree.to_nltk().label()


def test_nltks_own_feature_grammars_keep_their_counts() -> None:
    lines = corpus("nltk/features/counts.tsv").read_text("utf-8").splitlines()[1:]
    for name, sentence, count in (line.split("\t") for line in lines):
        text = corpus(f"nltk/features/{name}.fcfg").read_text("utf-8")
        ours = Grammar.from_nltk(FeatureGrammar.fromstring(text))
        assert ours.parse(sentence).derivations == int(count), sentence
    assert len(lines) > 10


def test_a_deep_tree_needs_no_deep_stack() -> None:
    tree = Grammar.from_text("S -> 'a' S | 'a'").parse(["a"] * 3000).tree
    assert tree and tree.to_nltk()[0] == "a" and sum(1 for _ in tree.root) == 6000


def test_anything_else_is_refused() -> None:
    with pytest.raises(TypeError, match="not str"):
        Grammar.from_nltk("S -> 'a'")
