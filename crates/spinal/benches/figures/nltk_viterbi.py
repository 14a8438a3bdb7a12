"""Finds NLTK's best parse of each sentence, and prints the seconds that took.

Usage: nltk_viterbi.py GRAMMAR SENTENCE... Loading the grammar is not timed.
"""

import sys
import time
from pathlib import Path

from nltk import PCFG
from nltk.parse.viterbi import ViterbiParser


def main() -> None:
    grammar = PCFG.fromstring(Path(sys.argv[1]).read_text(encoding="utf-8"))
    parser = ViterbiParser(grammar, max_time=None)
    start = time.perf_counter()
    for sentence in sys.argv[2:]:
        if not list(parser.parse(sentence.split())):
            sys.exit(f"no parse of {sentence}")
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
