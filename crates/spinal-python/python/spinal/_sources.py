"""The bytes that a grammar was read from, by which it is pickled.

A path would not do: the file may have changed since, or be on another machine.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, NamedTuple

from . import _native
from ._options import FilePath

_FILE_OPTIONS = ("lemmas", "morphs")


class Source(NamedTuple):
    """A grammar's `text`, or its `files` by their places, of which `main` is the one to load."""

    name: str
    options: tuple[tuple[str, Any], ...]
    text: str | None = None
    main: str = ""
    files: tuple[tuple[str, bytes], ...] = ()

    def read(self) -> _native.Grammar:
        """Read the grammar again."""
        options = dict(self.options)
        if self.text is not None and not self.files:
            return _native.Grammar.from_text(self.name, self.text, options)
        import tempfile

        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for place, content in self.files:
                (folder / place).parent.mkdir(parents=True, exist_ok=True)
                (folder / place).write_bytes(content)
            options |= {key: folder / options[key] for key in _FILE_OPTIONS if options.get(key)}
            if self.text is None:
                return _native.Grammar.load(folder / self.main, options)
            return _native.Grammar.from_text(str(folder / self.main), self.text, options)


def _place(path: FilePath) -> str:
    """Give where a file goes in a folder that stands for the root, so that includes still work."""
    absolute = Path(os.path.normpath(Path(path).absolute()))
    return absolute.relative_to(absolute.anchor).as_posix()


def capture(
    name: FilePath, text: str | None, options: dict[str, Any], grammar: _native.Grammar
) -> Source | None:
    """Keep what `grammar` was just read from. A pipe cannot be read twice, and gives nothing."""
    lexicon = {key: options[key] for key in _FILE_OPTIONS if options.get(key)}
    own = [Path(name)] if text is None and not Path(name).is_dir() else []
    paths = own + [Path(path) for path in (*grammar.files(), *lexicon.values())]
    if not all(path.is_file() for path in paths):
        return None
    files = {_place(path): path.read_bytes() for path in paths}
    if own and len(files) == 1:
        try:
            text, files = files[_place(name)].decode(), {}
        except UnicodeDecodeError:
            text = None
    chosen = options | {key: _place(path) for key, path in lexicon.items()}
    main = _place(name) if files else ""
    return Source(os.fspath(name), tuple(chosen.items()), text, main, tuple(files.items()))
