"""The package as Python would have it: its arguments, values, exceptions and documentation."""

import doctest
import inspect
import itertools
import json
import math
import os
import pickle
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import pytest
from support import COMMAND, GALLERY, ROOT

import spinal
from spinal import Grammar

CATALAN = Grammar.example("catalan")


def catalan(number: int) -> int:
    return math.comb(2 * number, number) // (number + 1)


def test_counts_are_integers_of_any_size() -> None:
    assert CATALAN.parse(["a"] * 60).derivations == catalan(59)
    ten = "".join(f"\nD -> D{digit}\nD{digit} -> 'a'" for digit in range(10))
    digits = Grammar.from_text("S -> S D |" + ten)
    assert digits.parse(["a"] * 5000).derivations == 10**5000
    assert Grammar.from_text("S -> S | 'a'").parse("a").derivations == math.inf


def test_trees_are_lazy_and_distinct() -> None:
    assert len(set(itertools.islice(CATALAN.parse(["a"] * 40).trees(), 30))) == 30
    assert len(set(CATALAN.parse(["a"] * 7).trees())) == catalan(6)
    assert len(list(CATALAN.parse(["a"] * 7, trees=2).trees(5))) == 5
    assert (list(CATALAN.parse("b").trees()), CATALAN.parse("b").tree) == ([], None)


def test_nodes_have_spans_stacks_and_sites() -> None:
    tree = Grammar.example("anbncndn").parse("a b c d").tree
    assert tree and not tree.derivation_root
    spine = [(node.title(), node.span) for node in tree.root if node.on_spine]
    assert spine == [("S[p]", (1, 3)), ("Q[p]", (1, 3)), ("Q[]", (2, 2))]
    tree = Grammar.from_text('alpha = (S "a")  beta = (S "b" S*)').parse("b a").tree
    assert tree and tree.derivation_root
    assert [node.title() for node in tree.derivation_root] == ["alpha", "beta@0"]
    tree = Grammar.example("english").parse("the dog sleeps").tree
    assert tree and tree.dependencies
    assert [row["head"] for row in tree.dependencies] == tree.heads == [2, 3, 0]


def test_sentences_are_strings_words_or_tagged_words(tmp_path: Path) -> None:
    grammar = Grammar.from_text("S -> 'x' 'é' | 'x' 'y'")
    assert grammar.parse(["x", "e\N{COMBINING ACUTE ACCENT}"])
    assert grammar.parse(("x", "y")) and grammar.parse("x y")
    with pytest.warns(spinal.GrammarWarning, match="parse_all"):
        assert not grammar.parse(["x y"])
    english = Grammar.example("english")
    assert english.parse([("the", ""), ("dog", "N"), ("sleeps", "V")])
    assert english.parse("the dog/N sleeps/V", tagged=True)
    (tmp_path / "some.txt").write_text("# two\nx y\n\ny x\n")
    for path in tmp_path / "some.txt", str(tmp_path / "some.txt"):
        assert [(one.line, one.accepted) for one in grammar.parse_all(path)] == [
            (2, True),
            (4, False),
        ]
    assert len(grammar.parse_all("x y")) == 1 and len(grammar.parse_all([])) == 0


def test_what_was_not_asked_for_is_found_later() -> None:
    grammar, sentence = Grammar.example("telescope"), "Kim saw stars with telescopes"
    early = [grammar.parse(sentence, recognize=True), grammar.parse(sentence, best=True)]
    for parse in [*early, grammar.parse(sentence), *grammar.parse_all([sentence] * 3)]:
        assert (parse.derivations, parse.weight) == (2, pytest.approx(0.010368 + 0.003888))
        assert [tree.weight for tree in parse.trees()] == pytest.approx([0.010368, 0.003888])
        assert parse.log_best_weight() == pytest.approx(math.log(0.010368))
        assert parse.table().strategy == "u-earley-earley"
    why = grammar.parse("Kim saw with").rejection
    assert why and (why.reason, why.position, why.word) == ("wrong_word", 3, "with")


def test_options_do_not_leak_through_prepared_parsers() -> None:
    grammar = Grammar.example("questions")
    verdicts = [grammar.parse("her feeds them", no_features=off).accepted for off in (False, True)]
    assert verdicts == [False, True] and not grammar.parse("her feeds them")


def test_a_lattice_is_built_read_or_matched() -> None:
    grammar = Grammar.from_text("S -> 'a' S [0.5] | 'b' [0.25] | 'c' [0.25]")
    lattice = spinal.Lattice([(0, 1, "a", 0.5), (0, 1, None, 2), (1, 2, ...)], {2: 0.1})
    parse = grammar.parse(lattice)
    assert parse.derivations == 4 and parse.weight == pytest.approx((0.5 * 0.5 + 2) * 0.5 * 0.1)
    assert parse.tree and (parse.tree.words, parse.tree.states) == (["b"], [0, 1, 2])
    assert [arc["reads"] for arc in lattice.arcs] == ["word", "nothing", "any word"]
    assert grammar.parse(spinal.Lattice.from_text("0 1 b 1\n1\n")).weight == pytest.approx(
        0.25 / math.e
    )
    matches = grammar.parse(spinal.Lattice.from_pattern("a* b")).matches(3)
    assert [" ".join(match["words"]) for match in matches] == ["b", "a b", "a a b"]
    with pytest.raises(spinal.InputError):
        spinal.Lattice.from_pattern("a (")
    with pytest.raises(spinal.UsageError, match="no weight"):
        spinal.Lattice([(0, 1, "a", -1)], [1])


def test_training_tells_of_what_it_leaves_out() -> None:
    with pytest.warns(spinal.GrammarWarning, match="leaves out 1"):
        training = CATALAN.train(["a a a", "b"], iterations=2)
    assert [row["line"] for row in training.left_out] == [2]
    assert training.grammar.surprisal("a").bits == pytest.approx(-math.log2(3 / 5))
    with pytest.raises(spinal.LimitError) as raised:
        CATALAN.train(["a", ["a"] * 400], max_items=500)
    assert raised.value.cause == "items"
    with pytest.raises(spinal.UsageError, match="no sentence"):
        CATALAN.train(["b"])


def test_a_snapshot_is_saved_checked_and_compared(tmp_path: Path) -> None:
    old, new = Grammar.example("anbncndn"), Grammar.example("dead-stack")
    snapshot = old.snapshot(["a b c d", "a b"], "u-td-td")
    for name in "plain.ron", "small.ron.gz":
        snapshot.save(tmp_path / name)
        stored = spinal.Snapshot.load(tmp_path / name)
        assert stored.check(old).same and snapshot.diff(tmp_path / name).same
        assert [len(stored.items(0)), len(stored.items(-1))] == [one["size"] for one in stored.rows]
    direct = old.diff(new, ["a b c d", "a b"], "u-td-td")
    assert not direct.same and len(direct.items) == sum(direct.only)
    assert snapshot.check(new).rows == direct.rows
    assert spinal.Snapshot.load(ROOT / "fixtures/stored/snapshot-1.ron").rows


def test_a_fault_in_a_file_has_its_place(tmp_path: Path) -> None:
    (tmp_path / "slip.cfg").write_text("S -> A\nA -> 'a\n")
    with pytest.raises(spinal.InputError) as raised:
        Grammar.load(tmp_path / "slip.cfg")
    for error in raised.value, pickle.loads(pickle.dumps(raised.value)):
        assert (error.kind, error.line, error.column) == ("input", 2, 6)
        assert error.file == str(tmp_path / "slip.cfg") and "A -> 'a" in str(error)
    with pytest.raises(FileNotFoundError):
        Grammar.load(tmp_path / "absent.cfg")
    with pytest.warns(spinal.GrammarWarning, match="twice|already") as caught:
        grammar = Grammar.from_text("S -> 'a'\nS -> 'a'")
    assert caught[0].filename == __file__ and grammar.warnings[0].line == 2


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"strategy": "u-td-tb"}, spinal.UsageError, "nearest is u-td-td"),
        ({"strategy": "nine"}, spinal.UsageError, "one strategy"),
        ({"strategy": "lr"}, spinal.UsageError, "needs a TAG"),
        ({"max_item": 3}, TypeError, "max_items"),
        ({"max_items": -1}, spinal.UsageError, "max_items"),
        ({"max_memory": "much"}, spinal.UsageError, "max_memory"),
        ({"timeout": math.nan}, spinal.UsageError, "timeout"),
        ({"timeout": "1"}, TypeError, "timeout"),
        ({"sentence": 5}, TypeError, "a sentence is"),
        ({"sentence": [["a", "a"]]}, TypeError, "a sentence is"),
        ({"sentence": ["a"] * 60_001}, spinal.InputError, "60000 words"),
    ],
)
def test_a_bad_argument_is_named(
    options: dict[str, Any], kind: type[Exception], words: str
) -> None:
    arguments: dict[str, Any] = {"sentence": "a"} | options
    with pytest.raises(kind, match=words):
        CATALAN.parse(**arguments)


def test_a_file_is_written_whole_or_not_at_all(tmp_path: Path) -> None:
    table = CATALAN.table("a a")
    table.save(tmp_path / "table.csv")
    with pytest.raises(spinal.UsageError, match="it has text, json, csv"):
        table.save(tmp_path / "table.csv", "svg")
    with pytest.raises(spinal.OutputError, match="absent"):
        table.save(tmp_path / "absent" / "table.csv")
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == [table.format("csv")]


def test_the_command_has_its_exit_codes() -> None:
    for arguments, code in [
        (["a a"], 0),
        (["b"], 1),
        (["--no-such-flag"], 2),
        (["a a a a", "--max-items", "2"], 3),
    ]:
        line = [COMMAND, "parse", str(GALLERY / "catalan.cfg"), *arguments]
        assert subprocess.run(line, capture_output=True).returncode == code
    printed = subprocess.check_output([sys.executable, "-m", "spinal", "--version"], text=True)
    assert printed.split() == ["spinal", spinal.__version__]


def test_the_command_can_start_the_workbenchs_workers(tmp_path: Path) -> None:
    line, own = [COMMAND, "serve", "--port", "0", "--no-open"], {"XDG_STATE_HOME": str(tmp_path)}
    question = {"wanted": "check", "texts": {"grammar": "S -> 'a'"}, "sentences": "a"}
    with subprocess.Popen(
        [*line, "--timeout", "60"], stdout=subprocess.PIPE, env=os.environ | own
    ) as server:
        try:
            assert server.stdout
            client = HTTPConnection(server.stdout.readline().decode().split("/")[2], timeout=90)
            client.request(
                "POST", "/ask", json.dumps(question), {"Content-Type": "application/json"}
            )
            assert json.loads(client.getresponse().read().splitlines()[1])["outcome"]["accepted"]
        finally:
            server.kill()


def test_importing_needs_and_changes_nothing() -> None:
    script = """
import signal, sys, threading
before = [signal.getsignal(number) for number in signal.Signals]
import spinal
spinal.Grammar.example("catalan").compare("a a")._repr_html_()
assert before == [signal.getsignal(number) for number in signal.Signals]
assert not {"nltk", "pandas", "typing_extensions"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_everything_public_has_a_docstring() -> None:
    for name in spinal.__all__:
        thing = getattr(spinal, name)
        assert thing.__doc__, name
        for owner in inspect.getmro(thing) if inspect.isclass(thing) else ():
            own = vars(owner) if owner.__module__.startswith("spinal") else {}
            for member in (key for key in own if not key.startswith("_")):
                # Plain attributes are explained with their class.
                is_plain = member in vars(owner).get("__annotations__", ())
                assert is_plain or getattr(owner, member).__doc__, f"{name}.{member}"


def test_the_examples_in_the_documentation(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "python.md").read_text("utf-8").replace("\n```", "\n\n```")
    for text in spinal.__doc__, page:
        test = doctest.DocTestParser().get_doctest(text, {}, "examples", None, 0)
        results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
        assert results.attempted and not results.failed
