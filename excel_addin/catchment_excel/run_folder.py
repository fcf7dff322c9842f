"""One run's folder, through which a button, the job runner and Excel's timer talk without waiting for each other.

The button writes the request. The job runner sends it to the service, keeps a status line current for the timer, and
leaves the outcome. Stop leaves a mark that the job runner sees.
"""

import json
import shutil
import time
import unicodedata
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from catchment_excel.files import write_whole

_ENDED = "ended"
"""The status line at which the timer hands the run back to Python."""
_KEEP_S = 24 * 3600


@dataclass(frozen=True)
class Request:
    """What to ask the service. With a `title` the answer is a new workbook of that name, otherwise it is grids."""

    route: str
    query: dict[str, str] = field(default_factory=dict)
    title: str | None = None
    show: str | None = None
    """The sheet to bring to the front, if not the answer's first."""
    book_name: str = ""
    book_field: str | None = "file"
    """The multipart field for the open workbook's cells. With neither these nor `files`, the request is a GET."""
    files: list[tuple[str, str]] = field(default_factory=list)
    """A field and a path for each chosen file."""
    digests: dict[str, str] = field(default_factory=dict)
    """Per sheet sent, to see afterwards whether it has been edited."""
    postcode_list: str | None = None
    """To have the service get that list first: the path of a file to upload, or empty to fetch it."""
    language: str = "en"
    keep: dict[str, str] | None = None
    """The name, note and maker under which the job's plan is kept. The answer is then the kept plan."""
    then: str | None = None
    """For the list of kept plans: `compare` or `restore`, with those that the user chooses from it."""
    phone: Literal["link", "withdraw", "merge"] | None = None
    """The step of a survey on a phone that the job is for."""


@dataclass(frozen=True)
class Outcome:
    """An `answer` is in the run's answer file. `problems` are in the input, and `grids` lists them if it is given."""

    kind: Literal["answer", "problems", "error", "given_up"]
    message: str = ""
    grids: dict[str, Any] | None = None
    needs_postcode_list: bool = False
    needs_baseline: bool = False


@dataclass(frozen=True)
class Run:
    folder: Path

    @classmethod
    def create(cls, runs: Path, request: Request, cells: bytes) -> "Run":
        _remove_stale(runs)
        run = cls(runs / uuid.uuid4().hex)
        write_whole(run.folder / "request.json", json.dumps(asdict(request)).encode())
        write_whole(run.cells, cells)
        return run

    @property
    def cells(self) -> Path:
        return self.folder / "cells.json"

    @property
    def answer(self) -> Path:
        return self.folder / "answer"

    def request(self) -> Request:
        return Request(**json.loads((self.folder / "request.json").read_bytes()))

    def show(self, status: str) -> None:
        """In xlwings' settings format and in ASCII, which VBA reads alike on every system."""
        plain = unicodedata.normalize("NFKD", status).encode("ascii", "ignore").replace(b'"', b"'")
        for _ in range(5):
            with suppress(OSError):  # Windows refuses for the moment that Excel is reading the file.
                return write_whole(self.folder / "status.conf", b'"STATUS","' + b" ".join(plain.split()) + b'"')
            time.sleep(0.02)
        return None

    def press_stop(self) -> None:
        with (self.folder / "stop").open("ab") as marks:
            marks.write(b".")

    def stops(self) -> int:
        """How often Stop has been pressed."""
        try:
            return (self.folder / "stop").stat().st_size
        except FileNotFoundError:
            return 0

    def end(self, outcome: Outcome) -> None:
        write_whole(self.folder / "outcome.json", json.dumps(asdict(outcome)).encode())
        self.show(_ENDED)

    def outcome(self) -> Outcome | None:
        try:
            return Outcome(**json.loads((self.folder / "outcome.json").read_bytes()))
        except FileNotFoundError:
            return None

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def _remove_stale(runs: Path) -> None:
    """Runs that Excel never came back for, because it was closed, hold copies of users' cells."""
    for folder in runs.glob("*"):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _KEEP_S:
                Run(folder).remove()
