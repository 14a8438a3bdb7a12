"""Counts trees with NLTK's feature chart parser, for as many sentences as it finishes in time.

Usage: nltk_features.py GRAMMAR SENTENCES SECONDS. It prints the seconds that loading took, and
then for each sentence its seconds and a line of a test file with NLTK's count.
"""

import sys
import time
from pathlib import Path

from nltk.grammar import FeatureGrammar
from nltk.parse.featurechart import FeatureChartParser


def main() -> None:
    start = time.perf_counter()
    parser = FeatureChartParser(
        FeatureGrammar.fromstring(Path(sys.argv[1]).read_text(encoding="latin-1")),
        max_time=None,
    )
    print(time.perf_counter() - start)
    deadline = time.perf_counter() + float(sys.argv[3])
    for line in Path(sys.argv[2]).read_text(encoding="latin-1").splitlines():
        start = time.perf_counter()
        if start < deadline and line[:1].isdigit():
            words = line.split()[1:]
            trees = sum(1 for _ in parser.parse(words))
            print(f"{time.perf_counter() - start}\t{trees} : {' '.join(words)}")


if __name__ == "__main__":
    main()
