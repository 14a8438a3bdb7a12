"""Files that appear whole or not at all."""

from __future__ import annotations

import os
from pathlib import Path

from ._errors import OutputError
from ._options import FilePath


def write_whole(path: FilePath, content: bytes) -> None:
    """Write a file through a draft, so that a failure leaves the old one as it was."""
    target = Path(path).resolve()
    draft = target.with_name(f".spinal-{os.urandom(8).hex()}")
    try:
        # A device or a pipe cannot be replaced, and has nothing to lose.
        if target.exists() and not target.is_file():
            target.write_bytes(content)
            return
        try:
            draft.write_bytes(content)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OutputError(error.errno, error.strerror, os.fspath(path)) from None
