"""Prints the least seconds that ATIS takes from Python, loading included: a batch, then a loop."""

import sys
import time
import warnings
from pathlib import Path

import spinal

path, tests, strategy, runs = sys.argv[1:]
lines = Path(tests).read_text("latin-1").splitlines()
cases = [line.split(" : ") for line in lines if line[:1].isdigit()]
warnings.simplefilter("ignore")


def batch() -> list[int]:
    rows = (
        spinal.Grammar.load(path)
        .parse_all([text for _, text in cases], strategy, jobs=1)
        .rows
    )
    return [row["derivations"] for row in rows]


def loop() -> list[float]:
    grammar = spinal.Grammar.load(path)
    return [grammar.parse(text, strategy).derivations for _, text in cases]


for way in batch, loop:
    times = []
    for _ in range(int(runs)):
        started = time.perf_counter()
        counts = way()
        times.append(time.perf_counter() - started)
        assert counts == [int(count) for count, _ in cases]
    print(min(times))
