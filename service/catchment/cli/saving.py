"""Saving a result without destroying a file."""

import os
import shutil
import sys
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from catchment.cli import receipts
from catchment.cli.common import fail
from catchment.cli.wildcards import OWNER_PREFIX
from catchment.model.atomic_file import atomic_file
from catchment.model.catalogue import text

ENFORCES_LOCKS = sys.platform == "win32"
"""Elsewhere an open workbook can be replaced, and only the file that its program keeps beside it gives it away."""


def _is_device(target: Path) -> bool:
    return target.exists() and not target.is_file()


def _check_unlocked(target: Path) -> None:
    try:
        target.open("r+b").close()
    except PermissionError:
        if ENFORCES_LOCKS or os.access(target, os.W_OK):  # Else it is only read-only, and can still be replaced.
            fail(text("saving.locked", name=target))
    for name in () if ENFORCES_LOCKS else (OWNER_PREFIX + target.name, f".~lock.{target.name}#"):
        if os.path.exists(owner := target.with_name(name)):
            fail(text("saving.open", name=target, owner=owner))


def check_writable(target: Path) -> None:
    """Stops the command if saving is bound to fail, or would be undone by a program that has the file open."""
    if _is_device(target):
        return
    if target.exists():
        _check_unlocked(target)
    # Not tempfile, which keeps trying other names in a Windows folder that refuses them all.
    probe = target.with_name(f".{os.urandom(4).hex()}.part")
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        fail(text("saving.folder", name=target.absolute().parent, reason=error.strerror))


def _set_aside(target: Path) -> Path:
    """A copy beside it, named after the moment of its last change. It never replaces another file."""
    stem = f"{target.stem}.backup-{datetime.fromtimestamp(target.stat().st_mtime):%Y%m%d-%H%M%S}"
    names = (target.with_name(f"{stem}{f'-{turn}' if turn > 1 else ''}{target.suffix}") for turn in count(1))
    copy = next(name for name in names if not os.path.lexists(name))
    copy.touch(0o600, exist_ok=False)
    try:
        shutil.copyfile(target, copy)
    except OSError:
        copy.unlink()
        raise
    with suppress(OSError):  # Some network drives keep no dates or permissions.
        shutil.copystat(target, copy)
    return copy


def save(target: Path, content: bytes, run: str) -> Path | None:
    """Write the whole file or leave the old one whole. `-` is standard output.

    An old file is first set aside, unless this same `run` wrote it and nobody has changed it. Returns where it went.
    """
    if str(target) == "-":
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
        return None
    if _is_device(target):
        target.write_bytes(content)
        return None
    old = target.read_bytes() if target.exists() else b""
    copy = None if old in (b"", content) or receipts.was_written_by(run, target, old) else _set_aside(target)
    try:
        with atomic_file(target) as file:
            file.write(content)
    except OSError:
        if copy:
            with suppress(OSError):
                copy.unlink()
        raise
    receipts.record(run, target, content)
    return copy
