"""The repository's files, and the command that the wheel installed."""

import json
import math
import os
import shutil
import subprocess
import sysconfig
from collections import defaultdict
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).resolve().parents[3]
GALLERY = ROOT / "fixtures" / "grammars"
CONFORMANCE = ROOT / "fixtures" / "conformance"
DENSE = ROOT / "fixtures" / "workloads" / "dense.tag"
COMMAND = shutil.which("spinal", path=sysconfig.get_path("scripts")) or "not installed"

Row = dict[str, Any]


def corpus(path: str) -> Path:
    """Give a file of other people's, or skip the test."""
    file = Path(os.environ.get("SPINAL_CORPORA", "absent")) / path
    if not file.exists():
        pytest.skip("SPINAL_CORPORA does not name the corpora")
    return file


def command(*arguments: object) -> str:
    """Run the command, which must give an answer, and give what it prints."""
    ran = subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8")
    assert ran.returncode in (0, 1), ran.stderr
    return ran.stdout


def command_json(*arguments: object) -> list[Row]:
    """Give the lines of the command's JSON."""
    return [json.loads(line) for line in command(*arguments, "--format", "json").splitlines()]


def as_json(value: Any, name: str = "") -> Any:
    """Spell Python's numbers as the manual says that the command does."""
    if isinstance(value, dict):
        return {key: as_json(part, key) for key, part in value.items()}
    if isinstance(value, list):
        return [as_json(part, name) for part in value]
    if value in (math.inf, -math.inf):
        return "infinite" if value > 0 else None
    if name in ("derivations", "featureless_derivations"):
        assert type(value) is int
        return str(value)
    return value


def cases(path: Path) -> dict[str, list[Row]]:
    """Give the cases of a conformance file by their grammars."""
    by_grammar = defaultdict(list)
    for line in path.read_text(encoding="utf-8").splitlines():
        case = json.loads(line)
        by_grammar[case["grammar"]].append(case)
    return by_grammar
