"""What importing a postcode list gives, and which of two stored lists is the later."""

import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from catchment.model.notice import Notice

UNREADABLE = (ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile, zlib.error)
"""What opening a damaged list raises."""


@dataclass(frozen=True)
class Imported:
    """`count` postcodes were read, and the list now has `total`. `credit` is what its source asks to be told."""

    count: int
    total: int
    credit: str | None = None
    warnings: tuple[Notice, ...] = ()


def revision_of(file: BinaryIO) -> int | None:
    """Each import raises it. The first release's lists have 0, and a damaged one has none."""
    try:
        with np.load(file, allow_pickle=False) as stored:
            return int(stored["revision"]) if "revision" in stored else 0
    except UNREADABLE:
        return None


def stored_revision(path: Path) -> int | None:
    try:
        with path.open("rb") as file:
            return revision_of(file)
    except (FileNotFoundError, NotADirectoryError):
        return None
