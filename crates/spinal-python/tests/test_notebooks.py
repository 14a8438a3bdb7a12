"""What a notebook shows, and the example notebook from top to bottom."""

import sys
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

import nbformat
import pandas
from IPython.core.formatters import DisplayFormatter
from nbclient import NotebookClient
from support import ROOT

import spinal
from spinal import Grammar

WORD = "<b>$x$&amp;</b>"
LIG = Grammar.from_text(f"S -> S S [0.4] | '{WORD}' [0.6]", name="<i>.cfg")
TAG = Grammar.from_text(f'noun = (N "x" N<>)\n%start N\n%word "{WORD}" = noun', name="<i>.tag")


class Page(HTMLParser):
    """The tags and the text of some HTML."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.tags: list[str] = []
        self.text = ""
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: object) -> None:
        """Note the tag."""
        self.tags.append(tag)

    def handle_data(self, data: str) -> None:
        """Note the text."""
        self.text += data


def displayed(result: object) -> dict[str, str]:
    formatter: Any = DisplayFormatter
    return dict(formatter().format(result)[0])


def tabular() -> Iterator[spinal.Tabular]:
    two = [WORD, WORD]
    yield from (LIG.parse_all([two, "x"]), LIG.compare(two), LIG.compare_all([two, [WORD]]))
    yield LIG.surprisal_all([two])
    yield from (LIG.trace(two), LIG.compile(), LIG.test([f"* {WORD}"]), LIG.snapshot([two]))
    yield from (LIG.diff(Grammar.from_text(f"S -> '{WORD}'"), [two]), LIG.growth(f"{WORD}^n"))


def test_results_draw_themselves_and_text_stays_text() -> None:
    parse = TAG.parse(["x", WORD])
    assert parse.tree
    pictures = [parse, parse.tree, parse.tree.styled(view="all"), LIG.parse(["x", WORD])]
    for result in [*tabular(), *pictures, LIG.check(), LIG.surprisal([WORD], next=2)]:
        shown = displayed(result)
        page = Page(shown.get("text/html") or shown["image/svg+xml"])
        assert WORD in page.text and not {"b", "i"} & set(page.tags), shown
    assert Page(displayed(parse)["text/html"]).tags.count("svg") == 3
    assert Page(displayed(LIG.report([[WORD]], "u-td-td"))["text/html"]).tags == ["iframe"]


def test_pandas_takes_rows_as_they_are() -> None:
    for result in [*tabular(), LIG.table([WORD]), LIG.prefix(max_length=2), spinal.strategies()]:
        frame = pandas.DataFrame(result.rows)
        assert len(frame) == len(result.rows) > 0 and set(frame.columns) >= set(result.rows[0])
    twice = Grammar.from_text("S -> S A | S B | 'a'\nA -> 'a'\nB -> 'a'")
    rows = twice.parse_all([["a"] * length for length in (2, 100, 1100)]).rows
    assert list(pandas.DataFrame(rows)["derivations"]) == [2, 2**99, 2**1099]


def test_a_large_table_shows_its_beginning() -> None:
    table = LIG.table([WORD] * 20)
    shown = displayed(table)
    assert Page(shown["text/html"]).tags.count("tr") == 26 and len(repr(table).split("\n")) < 30
    assert all(f"and {len(table) - 25} more" in text for text in shown.values())
    whole = displayed(table.styled(max_rows=None))["text/html"]
    assert Page(whole).tags.count("tr") == len(table) + 1 == len(str(table).split("\n")) - 2
    diff = LIG.diff(Grammar.from_text(f"S -> '{WORD}'"), [[WORD] * 8])
    listed = [
        str(one).count("\n  - ") + str(one).count("\n  + ")
        for one in (diff, diff.styled(verbose=True))
    ]
    assert listed == [60, sum(diff.only)]


def test_the_example_notebook_runs(tmp_path: Path) -> None:
    read: Any = nbformat.read
    notebook = read(ROOT / "docs" / "tour.ipynb", as_version=4)
    # Sockets in the scratch folder, where the system has such, keep the kernel off the network.
    client = NotebookClient(
        notebook, timeout=600, startup_timeout=600, resources={"metadata": {"path": tmp_path}}
    )
    if sys.platform != "win32":
        client.km = client.create_kernel_manager()
        client.km.transport, client.km.ip = "ipc", str(tmp_path / "kernel")
    client.execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    assert {"text/html", "image/svg+xml"} <= {
        kind for one in outputs for kind in one.get("data", ())
    }
