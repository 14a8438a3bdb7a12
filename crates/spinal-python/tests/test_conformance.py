"""Python's results are the command's, and those that a separate program found."""

import csv
import math
import pickle
from pathlib import Path
from typing import Any

import pytest
from support import CONFORMANCE, GALLERY, as_json, cases, command, command_json, corpus

from spinal import Grammar, Lattice, Strategy, Training, examples, strategies

pytestmark = pytest.mark.filterwarnings("ignore::spinal.GrammarWarning")


def test_ligs_under_every_strategy() -> None:
    for name, expected in cases(CONFORMANCE / "lig.jsonl").items():
        sentences = [case["sentence"] for case in expected]
        rows = Grammar.load(CONFORMANCE / name).compare_all(sentences, "all").rows
        assert as_json(rows) == command_json("compare", CONFORMANCE / name, *sentences, "-s", "all")
        for row in as_json(rows):
            case = expected[row["line"] - 1]
            assert (row["accepted"], row["derivations"]) == (case["accepted"], case["derivations"])
            assert case["strategies"].get(row["strategy"], {}).items() <= row.items()


@pytest.mark.parametrize(
    ("file", "strategy", "count"),
    [
        ("lig.jsonl", "auto", "derivations"),
        ("tag.jsonl", "u-earley-earley", "derivations"),
        ("single-wrap.jsonl", "single-wrap", "restricted"),
    ],
)
def test_parses_with_their_trees_and_rejections(file: str, strategy: str, count: str) -> None:
    for name, expected in cases(CONFORMANCE / file).items():
        grammar, sentences = Grammar.load(CONFORMANCE / name), [one["sentence"] for one in expected]
        flags = "-s", strategy, "--trees", 2, "--restrict"
        printed = command_json("parse", CONFORMANCE / name, *sentences, *flags)
        for case, line in zip(expected, printed, strict=True):
            parse = grammar.parse(case["sentence"], strategy, trees=2, restrict=True)
            assert as_json(parse.data) | {"line": line["line"]} == line
            assert as_json(parse.derivations, "derivations") == case[count]
        batch = grammar.parse_all(sentences, strategy, trees=2, restrict=True, explain=True)
        assert as_json(batch.rows) == printed


def logarithm(value: Any) -> Any:
    return pytest.approx({None: -math.inf, "infinite": math.inf}.get(value, value), abs=1e-6)


def test_weights() -> None:
    for name, expected in cases(CONFORMANCE / "weighted" / "sentences.jsonl").items():
        path, sentences = CONFORMANCE / "weighted" / name, [one["sentence"] for one in expected]
        grammar = Grammar.load(path)
        rows = grammar.parse_all(sentences, trees=5, expected_counts=True, explain=True).rows
        flags = "-s", "auto", "--trees", 5, "--expected-counts"
        assert as_json(rows) == command_json("parse", path, *sentences, *flags)
        for case in expected:
            parse = grammar.parse(case["sentence"])
            assert parse.log_weight == logarithm(case["log_weight"])
            assert [tree.log_weight for tree in parse.trees(5)] == [*map(logarithm, case["best"])]
            if "expected_counts" in case:
                assert parse.expected_counts() == pytest.approx(case["expected_counts"], abs=1e-4)


def test_surprisal() -> None:
    for name, expected in cases(CONFORMANCE / "weighted" / "sentences.jsonl").items():
        path = CONFORMANCE / "weighted" / name
        expected = [case for case in expected if "log_prefix_weights" in case]
        sentences = [case["sentence"] for case in expected]
        if not sentences:
            continue
        results = Grammar.load(path).surprisal_all(sentences, next=2)
        printed = command_json("surprisal", path, *sentences, "--next", 2)
        assert as_json([result.data for result in results]) == printed
        for case, result in zip(expected, results, strict=True):
            assert result.log_prefix_weights == [*map(logarithm, case["log_prefix_weights"])]


def test_rows_of_surprisal_are_those_of_the_csv() -> None:
    path, sentences = GALLERY / "telescope.tag", ["Kim saw stars", "Kim with stars"]
    printed = csv.DictReader(command("surprisal", path, *sentences, "--format", "csv").splitlines())
    rows = Grammar.load(path).surprisal_all(sentences).rows
    for row, line in zip(rows, printed, strict=True):
        assert row["word"] == line["word"]
        for name in "line", "position", "surprisal", "log_prefix_weight":
            assert row[name] == (float(line[name]) if line[name] else None)


def test_lattices() -> None:
    folder = CONFORMANCE / "weighted"
    for name, expected in cases(folder / "lattices.jsonl").items():
        grammar, paths = Grammar.load(folder / name), [folder / one["lattice"] for one in expected]
        lattices = pickle.loads(pickle.dumps([*map(Lattice.load, paths)]))
        parses = grammar.parse_all(lattices, trees=2)
        printed = command_json(
            "parse", folder / name, "-s", "auto", "--trees", 2, "--lattice", *paths
        )
        for row, line in zip(as_json(parses.rows), printed, strict=True):
            assert row | {"line": 0} == line | {"line": 0}
        for case, parse in zip(expected, parses, strict=True):
            assert (parse.accepted, parse.log_weight) == (
                case["accepted"],
                logarithm(case["log_weight"]),
            )


def test_categorial_grammars() -> None:
    folder = CONFORMANCE / "ccg"
    for name, expected in cases(folder / "cases.jsonl").items():
        for case in expected:
            grammar = Grammar.load(
                folder / name, combinators=case["combinators"], degree=case["degree"]
            )
            assert str(grammar.parse(case["sentence"]).derivations) == str(case["derivations"])


def test_training_and_drawing(tmp_path: Path) -> None:
    path, trained = GALLERY / "telescope.tag", tmp_path / "trained.tag"
    grammar = Grammar.load(path)
    sentences = grammar.generate(random=20, seed=7)
    assert sentences == command("generate", path, "--random", 20, "--seed", 7).splitlines()
    steps: list[Training] = []
    training = grammar.train(sentences, iterations=3, smoothing=0.1, callback=steps.append)
    flags = "--iterations", 3, "--smoothing", 0.1, "-o", trained
    assert training.rows == command_json("train", path, *sentences, *flags)
    assert training.text == trained.read_text("utf-8") != steps[0].text
    weights = [one.parse(sentences[0]).weight for one in (training.grammar, Grammar.load(trained))]
    assert weights == [pickle.loads(pickle.dumps(training)).grammar.parse(sentences[0]).weight] * 2
    grammar.count(sentences[:9]).save(tmp_path / "first.json")
    merged = grammar.update([tmp_path / "first.json", grammar.count(sentences[9:])], smoothing=0.1)
    assert merged.rows == [pytest.approx(training.rows[0])]
    assert merged.grammar.parse(sentences[0]).weight == pytest.approx(
        steps[0].grammar.parse(sentences[0]).weight
    )


def test_every_other_command(tmp_path: Path) -> None:
    lig, other, tag = (GALLERY / one for one in ("anbncndn.lig", "dead-stack.lig", "nederhof.tag"))
    grammar, edited, trees = map(Grammar.load, (lig, other, tag))
    two, schema = "u-earley-earley,r-earley-bu", tmp_path / "own.ron"
    schema.write_text(examples()["4-early-pop.ron"].replace('"early-pop"', '"own"'), "utf-8")
    pairs: list[tuple[Any, tuple[object, ...]]] = [
        (grammar.check(), ("check", lig)),
        (grammar.compile("r-td-bu"), ("compile", lig, "-s", "r-td-bu")),
        (grammar.compile(Strategy.load(schema)), ("compile", lig, "--schema", schema)),
        (grammar.table("a b c d"), ("table", lig, "a b c d")),
        (grammar.table("abcd", useful=True).why(8), ("table", lig, "abcd", "--useful", "--why", 8)),
        (grammar.trace("a b c d"), ("trace", lig, "a b c d")),
        (grammar.prefix(max_length=3), ("prefix", lig, "--max-length", 3)),
        (grammar.prefix(["a b b c"], two), ("prefix", lig, "a b b c", "-s", two)),
        (grammar.diff(edited, ["a b c d"]), ("diff", lig, other, "a b c d")),
        (grammar.diff_strategies(["a b c d"], two), ("diff", lig, "a b c d", "-s", two)),
        (trees.lr(), ("lr", tag)),
        (strategies(), ("strategies",)),
    ]
    for result, arguments in pairs:
        lines = result.rows if hasattr(result, "rows") else [result.data]
        assert as_json(lines) == command_json(*arguments), arguments
        for format in set(result.formats) - {"text"}:
            assert result.format(format) == command(*arguments, "--format", format), arguments
    assert [state.data for state in trees.lr()] == command_json("lr", tag, "--states")[1:]
    assert grammar.generate(12) == [
        line["sentence"] for line in command_json("generate", lig, "--max-length", 12)
    ]
    assert trees.convert(normal_form=True) == command("convert", tag, "--normal-form")
    tests = lig.with_suffix(".txt")
    assert as_json(grammar.test(tests).rows) == command_json("test", lig, tests, "-s", "auto")
    points = command_json("growth", lig, "a^n b^n c^n d^n", "--max-n", 30)[0]["points"]
    assert [
        (row["n"], row["items"]) for row in grammar.growth("a^n b^n c^n d^n", max_n=30).rows
    ] == [(point["n"], point["items"]) for point in points]
    grammar.snapshot(["a b c d"]).save(tmp_path / "before.ron")
    assert (tmp_path / "before.ron").read_text("utf-8") == command("snapshot", lig, "a b c d")


def test_atis() -> None:
    results = Grammar.load(corpus("nltk/atis.cfg")).test(corpus("nltk/atis_sentences.txt"))
    assert (results.passed, results.failed) == (98, 0)
