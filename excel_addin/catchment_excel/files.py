"""Writing files so that a reader never sees half of one, and nothing of the user's is overwritten."""

import io
import os
import re
import zipfile
from contextlib import suppress
from itertools import count
from pathlib import Path


def write_whole(target: Path, content: bytes, mode: int = 0o600) -> None:
    """Replaces the file in one step. The add-in is installed without the service, so it cannot use that writer."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        draft.touch(mode)
        draft.write_bytes(content)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_new(folder: Path, title: str, content: bytes, taken: set[str]) -> Path:
    """Save a workbook under the first free name. `taken` has the open workbooks: Excel opens no two of one name."""
    folder.mkdir(parents=True, exist_ok=True)
    stem = re.sub(r'[<>:"/\\|?*\[\]\x00-\x1f]', "_", title)
    ending = _ending(content)
    names = (f"{stem}.{ending}" if number == 1 else f"{stem} {number}.{ending}" for number in count(1))
    is_open = {name.casefold() for name in taken}
    target = folder / next(n for n in names if n.casefold() not in is_open and not (folder / n).exists())
    with target.open("xb") as file:
        file.write(content)
    return target


def _ending(workbook: bytes) -> str:
    """Excel opens a workbook that may hold macros only under its own ending."""
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(workbook)) as package:
        if b"sheet.macroEnabled.main" in package.read("[Content_Types].xml"):
            return "xlsm"
    return "xlsx"
