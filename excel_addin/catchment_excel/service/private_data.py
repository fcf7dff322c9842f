"""The private service's own data folder, so that it never shares a job queue with a service that the user starts."""

import logging
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from platformdirs import user_data_path

from catchment_excel.paths import NAME, Layout

_JOBS, _POSTCODES = "jobs.sqlite", "postcodes.npz"


def _usual_folder() -> Path:
    """Where the command `catchment` keeps its data, as did the private service of release 1.0.0."""
    chosen = os.environ.get("CATCHMENT_DATA_DIR")
    return Path(chosen).expanduser() if chosen else user_data_path(NAME, appauthor=False)


def carry_over_jobs(layout: Layout) -> None:
    """Once, and as a copy: the store may also be another service's. A backup takes in what is still in the log."""
    source, target = _usual_folder() / _JOBS, layout.service_data / _JOBS
    layout.service_data.mkdir(0o700, parents=True, exist_ok=True)
    if target.exists() or not source.is_file():
        return
    draft = target.with_suffix(".part")
    try:
        draft.touch(0o600)
        with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(draft)) as new:
            old.backup(new)
        draft.replace(target)
    except (OSError, sqlite3.Error):
        logging.exception("The earlier jobs stay in %s", source)
        draft.unlink(missing_ok=True)


def carry_over_postcodes(layout: Layout) -> None:
    """Also later, whenever `catchment postcodes` has stored a newer list."""
    source, target = _usual_folder() / _POSTCODES, layout.service_data / _POSTCODES
    if source.is_file() and not (target.exists() and target.stat().st_mtime >= source.stat().st_mtime):
        layout.service_data.mkdir(0o700, parents=True, exist_ok=True)
        Path(shutil.copyfile(source, target.with_suffix(".part"))).replace(target)
