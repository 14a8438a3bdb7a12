"""Threads, Ctrl-C, limits, and other processes."""

import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from support import COMMAND, DENSE, GALLERY, ROOT

import spinal
from spinal import Grammar, Strategy

pytestmark = pytest.mark.filterwarnings("ignore::spinal.GrammarWarning")

GRAMMAR, CATALAN, LONG = Grammar.load(DENSE), Grammar.example("catalan"), ["a"] * 400
COIN = Grammar.from_text("S -> S S [0.4] | 'a' [0.6]")
SENTENCES = [["a"] * length for length in range(1, 9)]
COUNTS = [1, 1, 2, 5, 14, 42, 132, 429]

ENDLESS: dict[str, Callable[[], object]] = {
    "parse": lambda: GRAMMAR.parse(LONG, "u-earley-earley"),
    "batch": lambda: GRAMMAR.parse_all([LONG] * 8),
    "compare": lambda: GRAMMAR.compare(LONG),
    "table": lambda: GRAMMAR.table(LONG[:30]),
    "trees": lambda: sum(1 for _ in CATALAN.parse(LONG[:30]).trees()),
    "prefix": lambda: GRAMMAR.prefix(max_length=400),
    "growth": lambda: GRAMMAR.growth("a^n", sizes=[400]),
    "snapshot": lambda: GRAMMAR.snapshot([LONG]),
    "diff": lambda: GRAMMAR.diff_strategies([LONG], "u-td-td,u-bu-bu"),
    "report": lambda: GRAMMAR.report([LONG]),
    "train": lambda: GRAMMAR.train([LONG]),
    "draw": lambda: Grammar.example("telescope").generate(random=10**12),
    "surprisal": lambda: COIN.surprisal(LONG * 100),
    "lattice": lambda: GRAMMAR.parse(spinal.Lattice.from_pattern("a{300,400}")),
    "generate": lambda: Grammar.example("copy").generate(200),
}


@pytest.fixture(autouse=True)
def heeding_ctrl_c() -> Iterator[None]:
    """Undo what a shell does to a job in the background, which is to ignore the signal."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("name", ENDLESS)
def test_ctrl_c_stops_the_work_and_nothing_else(name: str) -> None:
    # The timer's thread could not run if the call held the interpreter's lock.
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ENDLESS[name]()
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.001:
            break
    else:
        pytest.fail("a thread is still at work")
    assert GRAMMAR.parse("a a", "u-earley-earley").derivations == 2


def test_a_parse_outlives_an_interrupted_question() -> None:
    parse = GRAMMAR.parse(LONG[:22], "u-earley-earley")
    trees = parse.trees()
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        parse.table()
    assert next(trees) == parse.tree


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_ends_the_command() -> None:
    line = [COMMAND, "parse", str(GALLERY / "catalan.cfg"), "--format", "json"]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdin and child.stdout
        print("a a", file=child.stdin, flush=True)
        assert '"accepted":true' in child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert child.wait(30) == -signal.SIGINT


@pytest.mark.parametrize(
    ("limit", "cause"),
    [({"max_items": 500}, "items"), ({"max_memory": "1M"}, "memory"), ({"timeout": 0.05}, "time")],
)
def test_a_limit_is_an_exception(limit: spinal.Options, cause: str) -> None:
    with pytest.raises(spinal.LimitError, match=next(iter(limit))) as raised:
        GRAMMAR.parse(LONG, **limit)
    assert (raised.value.kind, raised.value.cause) == ("limit", cause)
    with pytest.raises(spinal.LimitError):
        GRAMMAR.compare_all(["a", LONG], **limit)


def test_a_batch_can_keep_going() -> None:
    parses = CATALAN.parse_all(["a a", LONG, "a a a"], max_items=500, keep_going=True)
    assert [row["accepted"] for row in parses.rows] == [True, None, True]
    assert [parse.limit and parse.limit.cause for parse in parses] == [None, "items", None]
    assert "stopped" in str(parses[1])
    with pytest.raises(spinal.LimitError):
        bool(parses[1])


def test_what_python_would_hold_is_within_the_limit_of_memory() -> None:
    parse = CATALAN.parse(LONG[:9], max_memory="4M")
    with pytest.raises(spinal.LimitError):
        list(parse.trees())
    assert sum(1 for _ in parse.trees()) == 1430
    with pytest.raises(spinal.LimitError):
        Grammar.example("copy").generate(200, max_memory="200K")
    table = CATALAN.table(LONG[:50], max_memory="4M")
    with pytest.raises(spinal.LimitError):
        _ = table.rows


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_a_batch_has_a_thread_for_each_job() -> None:
    def threads() -> set[Path]:
        return set(Path("/proc/self/task").iterdir())

    before, most = threads(), 0
    with ThreadPoolExecutor(1) as pool:
        batch = pool.submit(GRAMMAR.parse_all, [LONG] * 3, jobs=3, timeout=0.3, keep_going=True)
        while not batch.done():
            most = max(most, len(threads() - before))
            time.sleep(0.005)
    assert most >= 5, "the pool's, the call's and three for the batch"


def test_threads_share_a_grammar() -> None:
    with ThreadPoolExecutor(4) as pool:
        counts = pool.map(lambda words: len(list(CATALAN.parse(words).trees())), SENTENCES)
    assert list(counts) == COUNTS


def test_a_pickled_grammar_needs_none_of_its_files(tmp_path: Path) -> None:
    (tmp_path / "own" / "words").mkdir(parents=True)
    files = {
        "latin.cfg": "# é\nS -> 'a' | T\nT -> 'b'".encode("latin-1"),
        "main.fcfg": b"%include words/nouns.fcfg\nS -> T[n=sg]",
        "words/nouns.fcfg": b"T[n=sg] -> 'b'\nT[n=pl] -> 'c'",
        "plain.cfg": b"S -> 'a' | T\nT -> 'b'",
    }
    for name, content in files.items():
        (tmp_path / "own" / name).write_bytes(content)
    shutil.copytree(ROOT / "fixtures" / "formats", tmp_path / "own", dirs_exist_ok=True)
    own, xmg = tmp_path / "own", tmp_path / "own" / "xmg"
    grammars = [
        Grammar.load(own / "latin.cfg", start="T"),
        Grammar.load(os.path.relpath(own / "main.fcfg")),
        Grammar.load(own / "plain.cfg", start="T"),
        Grammar.load(own / "tulipac" / "french.tag"),
        Grammar.load(own / "xtag"),
        Grammar.load(own / "xtag" / "small.gram"),
        Grammar.load(xmg / "grammar.xml", lemmas=xmg / "lemmas.xml", morphs=xmg / "morphs.xml"),
    ]
    (own / "plain.cfg").write_text("T -> 'edited'")
    pickled = pickle.dumps(grammars)
    shutil.rmtree(own)
    for grammar, again in zip(grammars, pickle.loads(pickled), strict=True):
        assert (again.name, again.check().data) == (grammar.name, grammar.check().data)


def test_a_ccg_takes_its_rules_as_keywords() -> None:
    text, words = ":- S\nvery => S/S\nwell => S", "very very very well"
    assert Grammar.from_text(text, degree=2).parse(words).derivations == 5
    assert Grammar.from_text(text, eisner=True).parse(words).derivations == 1
    assert Grammar.from_text(text, combinators=["application"]).parse(words).derivations == 1
    assert Grammar.from_text(text, combinators="application,crossed").parse(words).derivations == 1


def test_results_come_back_from_other_processes() -> None:
    own = Strategy.from_text(spinal.examples()["5-direct.ron"])
    tree = CATALAN.parse("a a").tree
    results = [tree, CATALAN.table("a"), CATALAN.diff_strategies(["a a"], ["u-bu-bu", *own])]
    for result in [*results, CATALAN.snapshot(["a"]), CATALAN.parse("a a", own)]:
        again = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
        assert result is not None and (repr(again), str(again)) == (repr(result), str(result))
        assert again.format("json") == result.format("json")


@pytest.mark.parametrize("method", ["spawn", "fork"] if sys.platform == "linux" else ["spawn"])
def test_multiprocessing_spreads_a_corpus(method: str) -> None:
    with multiprocessing.get_context(method).Pool(2) as pool:
        parses = pool.map(CATALAN.parse, SENTENCES)
        with pytest.raises(spinal.InputError) as raised:
            pool.map(Grammar.from_text, ["S -> 'a"])
    assert [parse.derivations for parse in parses] == COUNTS and raised.value.column == 6
    assert len(list(parses[4].trees())) == 14


def test_dask_spreads_a_corpus() -> None:
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,  # type: ignore[no-untyped-call]
        Client(cluster) as client,  # type: ignore[no-untyped-call]
    ):
        parses = client.gather(client.map(CATALAN.parse, SENTENCES))
        halves = client.gather(client.map(CATALAN.parse_all, [SENTENCES[:4], SENTENCES[4:]]))
        counts = client.gather(client.map(COIN.count, [SENTENCES[:4], SENTENCES[4:]]))
    assert COIN.update(counts).rows == [pytest.approx(COIN.train(SENTENCES, iterations=1).rows[0])]
    assert [parse.derivations for parse in parses] == COUNTS
    assert [row["derivations"] for half in halves for row in half.rows] == COUNTS
