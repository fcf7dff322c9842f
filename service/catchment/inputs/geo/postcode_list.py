"""The stored postcode list, through which a postcode alone locates a household or a shop.

The members `revision`, `towns` and `town` are optional: lists of the first release lack them.
"""

import time
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from catchment.inputs.error_collector import refusal
from catchment.inputs.geo.postcode_index import Places
from catchment.model.atomic_file import atomic_file
from catchment.model.folders import postcode_list_path
from catchment.model.postcode_list import UNREADABLE, stored_revision

LIST_FORMAT = 1


def stored_places() -> Places | None:
    """The list as it is on disk now: a process that keeps running sees a new import at once."""
    path = postcode_list_path()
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
                towns = stored["towns"].astype(object)[stored["town"]] if "towns" in stored else None
                return Places(stored["postcode"], stored["x"], stored["y"], towns)
    except UNREADABLE:
        raise refusal("postcode_list_damaged") from None
    raise refusal("newer_format.postcode_list", version=version)


def store_places(places: Places) -> None:
    """Replace the list in one step, so that no reader ever sees half of it."""
    path = postcode_list_path()
    members: dict[str, Any] = {"postcode": places.keys, "x": places.x, "y": places.y}
    members["revision"] = max(time.time_ns(), (stored_revision(path) or 0) + 1)
    if places.towns is not None:
        numbers: dict[str, int] = {}
        members["town"] = np.array([numbers.setdefault(town, len(numbers)) for town in places.towns], np.int32)
        members["towns"] = np.array(list(numbers), str)
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_file(path) as file:
        np.savez(file, format=LIST_FORMAT, **members)
