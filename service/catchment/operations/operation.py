"""The description of an operation, and what it is given when it runs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from catchment.model.progress import OnProgress, ShouldStop
from catchment.model.schema import REGION_TABLES, Column, Table

if TYPE_CHECKING:
    from catchment.inputs import Upload
    from catchment.model.region import Region
    from catchment.outputs import Rendered

MAIN_FILE = "file"
"""The multipart field that a raw body stands for."""


@dataclass(frozen=True)
class FileField:
    """A multipart field that holds one file, or with `many` any number of them."""

    name: str
    help: str
    many: bool = False
    required: bool = True


@dataclass(frozen=True)
class Call:
    """One request. `parameters` are the operation's own, as text; `overrides` are all the other query parameters.

    `allow` tells whoever watches the run that it may take so many seconds longer than reading and writing need.
    """

    files: Mapping[str, tuple[Upload, ...]]
    parameters: Mapping[str, str]
    overrides: Mapping[str, str]
    progress: OnProgress
    stop: ShouldStop
    allow: Callable[[float], None] = lambda seconds: None

    def uploads(self, field: str = MAIN_FILE) -> tuple[Upload, ...]:
        return self.files.get(field, ())

    def upload(self, field: str = MAIN_FILE) -> Upload:
        """The file in a required field."""
        return self.files[field][0]

    def region(self) -> Region:
        from catchment.inputs import read_region

        region = read_region(self.upload(), self.overrides)
        self.allow(region.settings.time_limit_s)
        return region


def render_output(result: Any, format: str) -> Rendered:
    from catchment.outputs import render

    return render(result, format)


@dataclass(frozen=True)
class Operation:
    """`POST /<name>`. `run` gives a `result`, which is stored, so that `render` can make any format from it later.

    The first format is the default. A `quick` operation does not solve, and so does not queue behind those that do.
    Without `takes_settings`, a query parameter that is not in `parameters` is refused.
    """

    name: str
    summary: str
    run: Callable[[Call], Any]
    result: type
    formats: tuple[str, ...]
    render: Callable[[Any, str], Rendered] = render_output
    files: tuple[FileField, ...] = (FileField(MAIN_FILE, "The region: a workbook, a zip of CSV files, or JSON."),)
    parameters: tuple[Column, ...] = ()
    tables: tuple[Table, ...] = REGION_TABLES
    quick: bool = False
    takes_settings: bool = True
