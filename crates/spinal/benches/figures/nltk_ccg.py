"""Counts derivations with NLTK's CCG parser and its default rules.

Usage: nltk_ccg.py LEXICON SENTENCE. It prints the count, the seconds for loading the lexicon and
filling the chart, and the seconds with the trees listed as well, which is NLTK's way to count.
"""

import sys
import time
from pathlib import Path
from unittest.mock import patch

from nltk.ccg import chart, lexicon


def main() -> None:
    lines = Path(sys.argv[1]).read_text(encoding="utf-8").splitlines()
    text = "\n".join(line for line in lines if not line.startswith("%"))

    def count() -> tuple[int, float]:
        start = time.perf_counter()
        parser = chart.CCGChartParser(lexicon.fromstring(text), chart.DefaultRuleSet)
        trees = sum(1 for _ in parser.parse(sys.argv[2].split()))
        return trees, time.perf_counter() - start

    with patch.object(chart.CCGChart, "parses", return_value=[]):
        filling = min(count()[1] for _ in range(3))
    trees, counting = min(count() for _ in range(3))
    print(trees, filling, counting)


if __name__ == "__main__":
    main()
