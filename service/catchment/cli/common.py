"""What the commands share: printing and errors."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

import click

from catchment.model.folders import data_dir
from catchment.model.notice import InputError, Notice, text
from catchment.outputs.account import notice_line

BAD_INPUT = 2
OVER_CAPACITY = 3


def say(line: str, *, err: bool = False) -> None:
    """Print a line that may hold users' text: no control characters, and no failure on a narrow code page."""
    encoding = (sys.stderr if err else sys.stdout).encoding or "utf-8"
    shown = "".join(c if c.isprintable() or c == "\n" else " " for c in line)
    click.echo(shown.encode(encoding, "replace").decode(encoding), err=err)


def say_notices(notices: Iterable[Notice], *, err: bool = True) -> None:
    for found in notices:
        say(notice_line(found), err=err)


def fail(message: str) -> NoReturn:
    say(message, err=True)
    raise SystemExit(BAD_INPUT)


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Turn bad input and file trouble into plain lines and exit status 2."""
    try:
        yield
    except InputError as error:
        say_notices(error.errors)
        if any(found.code in ("no_postcode_list", "postcode_list_damaged", "no_town_names") for found in error.errors):
            say(text("cli.get_postcodes"), err=True)
        fail(text("cli.problems", count=len(error.errors)))
    except OSError as error:
        name = error.filename2 or error.filename or ""
        key = "cli.data_folder" if _is_for_data(name) else "cli.file_trouble"
        fail(text(key, name=name, reason=error.strerror or error))


def _is_for_data(name: object) -> bool:
    """Whether it is in the data folder, or is a folder that had to be made on the way there."""
    if not name:
        return False
    path, folder = Path(os.path.realpath(str(name))), Path(os.path.realpath(data_dir()))
    return path.is_relative_to(folder) or (path in folder.parents and not path.is_dir())
