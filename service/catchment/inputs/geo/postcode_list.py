"""The stored postcode list, through which a postcode alone locates a household or a shop."""

import re
import zipfile
import zlib
from functools import lru_cache
from pathlib import Path

import numpy as np

from catchment.inputs.error_collector import refusal, shown
from catchment.inputs.geo.postcode_index import Places
from catchment.model.atomic_file import atomic_file
from catchment.model.folders import data_dir

LIST_FORMAT = 1
_AREA = re.compile(r"([1-9][0-9]{3}[A-Z]{0,2})(?:[-–]([1-9][0-9]{3}[A-Z]{0,2}))?")


def list_path() -> Path:
    return data_dir() / "postcodes.npz"


def stored_places() -> Places | None:
    """The list as it is on disk now: a process that keeps running sees a new import at once."""
    path = list_path()
    try:
        status = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return _load(path, (status.st_mtime_ns, status.st_size, status.st_ino))


@lru_cache(maxsize=1)
def _load(path: Path, version_on_disk: tuple[int, ...]) -> Places:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            version = int(stored["format"])
            if version <= LIST_FORMAT:
                return Places(stored["postcode"], stored["x"], stored["y"])
    except (ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile, zlib.error):
        raise refusal("postcode_list_damaged") from None
    raise refusal("newer_format.postcode_list", version=version)


def store_places(places: Places) -> None:
    """Replace the list in one step, so that no reader ever sees half of it."""
    path = list_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_file(path) as file:
        np.savez(file, format=LIST_FORMAT, postcode=places.keys, x=places.x, y=places.y)


def postcodes_in_area(area: str) -> Places:
    """The stored postcodes in an area such as `4811-4839` or `4811, 4813A`, at the finest level that the list has."""
    pieces = re.split(r"[,;\s]+", re.sub(r"\s*([-–])\s*|\s+(?=[A-Z])", r"\1", area.upper().strip(" ,;")))
    ranges = [(found[1], found[2] or found[1]) for piece in pieces if (found := _AREA.fullmatch(piece))]
    if len(ranges) < len(pieces) or any(first[: len(last)] > last for first, last in ranges):
        raise refusal("bad_area", area=shown(area))
    places = stored_places()
    if places is None:
        raise refusal("no_postcode_list")
    chosen = np.zeros(len(places), bool)
    first, last = np.array(ranges, "S6").T
    for start, end in zip(*places.stretches(first, last), strict=True):
        chosen[start:end] = True
    chosen[:-1] &= ~np.strings.startswith(places.keys[1:], places.keys[:-1])
    if not chosen.any():
        raise refusal("empty_area", area=shown(area))
    return places.take(chosen)
