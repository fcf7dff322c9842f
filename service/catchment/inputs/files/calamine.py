"""Reading the values of xlsx and xlsb sheets with calamine, once a survey has shown that this is safe.

Calamine is fast, but it reads error cells as empty, holds each sheet as a full rectangle and copies a shared string
for every cell that uses it. When it runs out of memory it ends the process.
"""

import io
import posixpath
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from python_calamine import CalamineWorkbook

from catchment.inputs.error_collector import refusal
from catchment.inputs.files.archives import Archive
from catchment.inputs.files.budget import Extent
from catchment.inputs.files.markup import elements
from catchment.inputs.formatting import Formatting
from catchment.inputs.grid import Cell, Grid, sheet_grid, transpose


@dataclass
class SheetSurvey:
    """What calamine would not tell: the sheet's reach, the size of its shared text, cells to replace, formatting."""

    extent: Extent = field(default_factory=Extent)
    text_bytes: int = 0
    marks: dict[tuple[int, int], Cell] = field(default_factory=dict)
    formatting: Formatting = field(default_factory=Formatting)


def _require_usual_place(archive: Archive, workbook: str) -> None:
    """Calamine follows the package's own link, which could lead it to parts that were never surveyed."""
    links = elements(archive.pieces("_rels/.rels"), archive.name, "Relationship") if "_rels/.rels" in archive else []
    targets = (link.get("Target", "") for _, link in links if link.get("Type", "").endswith("/officeDocument"))
    if any(posixpath.normpath(target.replace("\\", "/").lstrip("/")).lower() != f"xl/{workbook}" for target in targets):
        raise refusal("damaged_file", archive.name)


def sheet_members(archive: Archive, workbook: str) -> dict[str, str]:
    """The archive's member for each relationship id of the workbook part."""
    _require_usual_place(archive, workbook)
    links = elements(archive.pieces(f"xl/_rels/{workbook}.rels"), archive.name, "Relationship")
    targets = {link.get("Id", ""): link.get("Target", "") for _, link in links}
    return {
        key: posixpath.normpath(target.lstrip("/") if target.startswith(("/", "xl/")) else f"xl/{target}")
        for key, target in targets.items()
    }


class Values:
    """Opens the workbook at the first sheet that is asked for."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException:  # a panic in Rust is no Exception
            raise refusal("damaged_file", self._archive.name) from None

    @cached_property
    def _book(self) -> CalamineWorkbook:
        return CalamineWorkbook.from_filelike(io.BytesIO(self._archive.content))

    def grid(self, sheet: str, survey: SheetSurvey) -> Grid:
        self._archive.budget.spend_sheet(sheet, survey.extent)
        self._archive.budget.spend_bytes(sheet, survey.text_bytes)
        with self._guarded():
            rows = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        return sheet_grid(sheet, transpose(rows), survey.marks, survey.formatting)
