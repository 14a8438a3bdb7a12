"""The keyword arguments that many calls share. They have the names of the command's flags."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ._errors import UsageError

FilePath: TypeAlias = "str | os.PathLike[str]"

_LEAST = {"max_items": 0, "max_memory": 1, "jobs": 1, "trees": 0, "matches": 0}


class LoadOptions(TypedDict, total=False):
    """What a grammar's file does not say.

    format: `lig`, `cfg`, `fcfg`, `tag`, `ccg`, `hg`, `xtag`, `xmg` or `tulipac`.
    start: the start symbol, in place of the file's.
    root_features: the features demanded of the root, such as `"mode=ind, wh=-"`.
    lemmas, morphs: the lexicon files of an XMG grammar.
    combinators: a CCG's, from `application,composition,crossed,substitution,raising`.
    degree: the highest degree of a CCG's composition.
    eisner: keep only a CCG's derivations in Eisner's normal form.
    """

    format: str | None
    start: str | None
    root_features: str | None
    lemmas: FilePath | None
    morphs: FilePath | None
    combinators: str | Sequence[str] | None
    degree: int | None
    eisner: bool


class Options(TypedDict, total=False):
    """How to parse, and within which limits. A limit is for one strategy on one sentence.

    reduce: reduce the grammar first, so that it has no dead stacks.
    recognize: find the verdict only, which is quicker.
    rules: `"paper"` tabulates by the paper's rules as printed. The table is the same.
    restrict: let `single-wrap` take any TAG, and find only some derivations.
    no_features: leave features aside.
    tagged: words in strings and files are written `word/POS`.
    max_items: the most items that a run may store.
    max_memory: the most bytes of its tables, or a size such as `"500M"`. At most 4 GiB unasked.
    timeout: the most seconds that it may take.
    keep_going: a run that reaches a limit says so in its `limit`, and raises nothing.
    jobs: the number of threads, in place of one for each core.
    """

    reduce: bool
    recognize: bool
    rules: Literal["packed", "paper"]
    restrict: bool
    no_features: bool
    tagged: bool
    max_items: int | None
    max_memory: int | str | None
    timeout: float | None
    keep_going: bool
    jobs: int | None


class Style(TypedDict, total=False):
    """How a result looks.

    view: which trees of a derivation to draw.
    show_features: the features that trees show: some names, `"all"` or `"none"`.
    max_rows: how many rows of a table a notebook or the prompt shows. `None` is all.
    verbose: list what is otherwise summed up or cut short.
    times: add `seconds` to JSON and rows.
    stats: add the work of each inference rule to a parse.
    ascii: keep text and JSON to ASCII.
    standalone: make LaTeX a whole document.
    """

    view: Literal["derived", "derivation", "both", "dependencies", "all"]
    show_features: str | Sequence[str]
    max_rows: int | None
    verbose: bool
    times: bool
    stats: bool
    ascii: bool
    standalone: bool


def known(given: Mapping[str, Any], kind: type) -> dict[str, Any]:
    """Copy keyword arguments, all of which must be fields of `kind`."""
    for name in given:
        if name not in kind.__annotations__:
            names = ", ".join(kind.__annotations__)
            raise TypeError(f"unexpected keyword argument {name!r}; the shared ones are {names}")
    return dict(given)


def at_least(least: int, name: str, number: int) -> int:
    """Check a count, and cap it at what any machine can hold."""
    if number < least:
        raise UsageError(f"{name} must be at least {least}, not {number}")
    return min(number, 2**63 - 1)


def _size(text: str) -> int:
    match = re.fullmatch(r"(\d+\.?\d*) *([KMGT]?)(I?B)?", text.strip().upper())
    if not match:
        raise UsageError(f"max_memory is a number of bytes, or one with K, M, G or T, not {text!r}")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))


def native_options(options: Options, **more: Any) -> dict[str, Any]:
    """Check the user's options, and put them with `more` as the native module takes them."""
    chosen = known(options, Options)
    chosen.update((name, value) for name, value in more.items() if value is not None)
    rules = chosen.pop("rules", "packed")
    if rules not in ("packed", "paper"):
        raise UsageError(f"rules is 'packed' or 'paper', not {rules!r}")
    for name in chosen.keys() & _LEAST.keys():
        if name == "max_memory" and isinstance(chosen[name], str):
            chosen[name] = _size(chosen[name])
        if isinstance(chosen[name], int):
            chosen[name] = at_least(_LEAST[name], name, chosen[name])
    if isinstance(chosen.get("timeout"), (int, float)) and not chosen["timeout"] > 0:
        raise UsageError("timeout must be a positive number of seconds")
    chosen["paper_rules"] = rules == "paper"
    return chosen


def _names(given: str | Sequence[str]) -> tuple[str, ...]:
    names = given.split(",") if isinstance(given, str) else given
    return tuple(filter(None, (name.strip() for name in names)))


def native_load_options(options: LoadOptions) -> dict[str, Any]:
    """Check the options of loading, and put them as the native module takes them."""
    chosen = known(options, LoadOptions)
    if chosen.get("combinators") is not None:
        chosen["combinators"] = _names(chosen["combinators"])
    return chosen


def native_style(style: Style) -> dict[str, Any]:
    """Check a style, and put it as the native module takes it."""
    chosen = known(style, Style)
    if chosen.get("show_features") is not None:
        names = (name for name in _names(chosen["show_features"]) if name != "none")
        chosen["show_features"] = ["" if name == "all" else name for name in names]
    return chosen
