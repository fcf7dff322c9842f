"""Which run wrote a file, so that its untouched output can be told from a file that holds someone's work.

A receipt is one digest of the run and of what it wrote. It lies in the data folder, so it suits every format and leaves
the file as it is. Without one a file is only set aside needlessly, so trouble with receipts is no error.
"""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from catchment.model.folders import data_dir

MOST_RECEIPTS = 2000


def files_in(source: Path) -> Iterator[Path]:
    return (file for file in sorted(source.iterdir()) if not file.is_dir()) if source.is_dir() else iter([source])


def _digest(file: Path) -> str:
    """A pipe can be read only once, and so counts as new input each time."""
    if file.is_file():
        with suppress(OSError), file.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()
    return os.urandom(16).hex()


def describe_run(files: Mapping[str, Sequence[Path]], *typed: object) -> str:
    """Equal for runs with the same `typed` command and options, on files of the same content."""
    inputs = {field: [_digest(file) for path in paths for file in files_in(path)] for field, paths in files.items()}
    return json.dumps([inputs, *typed], sort_keys=True)


def _place(output: Path) -> Path:
    return data_dir() / "receipts" / hashlib.sha256(os.fsencode(os.path.normcase(output.resolve()))).hexdigest()


def _receipt(run: str, content: bytes) -> bytes:
    return hashlib.sha256(run.encode() + hashlib.sha256(content).digest()).hexdigest().encode()


def was_written_by(run: str, output: Path, content: bytes) -> bool:
    with suppress(OSError):
        return _place(output).read_bytes() == _receipt(run, content)
    return False


def record(run: str, output: Path, content: bytes) -> None:
    with suppress(OSError):
        place = _place(output)
        place.parent.mkdir(parents=True, exist_ok=True)
        place.write_bytes(_receipt(run, content))
        if len(receipts := list(place.parent.iterdir())) > MOST_RECEIPTS:
            for old in sorted(receipts, key=os.path.getmtime)[: MOST_RECEIPTS // 2]:
                old.unlink()
