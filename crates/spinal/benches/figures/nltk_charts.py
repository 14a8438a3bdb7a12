"""Builds NLTK's left-corner chart for each sentence, and prints the seconds that took.

Usage: nltk_charts.py GRAMMAR SENTENCES. Loading the grammar is not timed.
"""

import sys
import time
from pathlib import Path

from nltk import CFG
from nltk.parse.chart import LeftCornerChartParser


def sentences(path: Path) -> list[list[str]]:
    """The words of each line of a test file, without the count before them."""
    lines = path.read_text(encoding="latin-1").splitlines()
    kept = [line for line in lines if line.strip() and not line.startswith("#")]
    return [line.split(" : ", 1)[-1].split() for line in kept]


def main() -> None:
    grammar = CFG.fromstring(Path(sys.argv[1]).read_text(encoding="latin-1"))
    parser = LeftCornerChartParser(grammar)
    inputs = sentences(Path(sys.argv[2]))
    start = time.perf_counter()
    for words in inputs:
        try:
            parser.chart_parse(words)
        except ValueError:
            continue  # NLTK refuses a sentence with an unknown word.
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
