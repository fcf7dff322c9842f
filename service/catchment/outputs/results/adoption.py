"""An adopted plan: as a new workbook, as the next request's body, or as the cells that the add-in has to write."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from catchment.model.adoption import Adoption
from catchment.model.arrays import Ints
from catchment.model.notice import InputError, notice, text
from catchment.model.origin import Origin, column_letters
from catchment.model.region import Region
from catchment.model.rendered import Rendered
from catchment.model.schema import CLOSED, POSTCODES
from catchment.outputs.account import Account
from catchment.outputs.adopt_question import closures_said, confirmation
from catchment.outputs.formats.grids import grids_of, not_input
from catchment.outputs.formats.json_document import changed_region, dumps
from catchment.outputs.formats.original import written_back
from catchment.outputs.formats.workbooks import region_workbook
from catchment.outputs.original.input_cells import Written
from catchment.outputs.region_tables import region_tables
from catchment.outputs.sheets.cell_links import rewritten
from catchment.outputs.sheets.plan import problems_sheet, warnings_sheet
from catchment.outputs.sheets.region import region_sheets
from catchment.outputs.wording import counted
from catchment.outputs.xlsx.sheet import Sheet

_COLUMNS = ("current_retailer_id", "current_retailer_id_asia")


def adoption_headline(adoption: Adoption) -> str:
    line = text(
        "adopt.headline", changed=adoption.changed, postcodes=counted(len(adoption.region.postcodes), "postcode")
    )
    line = " ".join([line, *closures_said(adoption.region, "adopt.closed")])
    return line + (
        text("adopt.warnings", warnings=counted(len(adoption.warnings), "warning")) if adoption.warnings else ""
    )


def account(adoption: Adoption) -> Account:
    return Account([adoption_headline(adoption)], asides=adoption.warnings)


def as_workbook(adoption: Adoption) -> bytes:
    region, warnings = adoption.region, adoption.warnings
    front = [warnings_sheet(warnings, rewritten(region, region_sheets(region)))] if warnings else []
    return region_workbook(region, "start.adopted", front)


def as_original(adoption: Adoption) -> Rendered:
    """Its warnings go to Problems, as in the add-in, since Warnings belongs to the plan."""

    def sheets(written: Written) -> list[Sheet]:
        warnings = (*adoption.warnings, *written.notices)
        return [problems_sheet((), warnings) if warnings else problems_sheet()]

    return written_back(
        adoption.region, sheets, lambda notices: as_workbook(replace(adoption, warnings=(*adoption.warnings, *notices)))
    )


def as_grids(adoption: Adoption) -> bytes:
    sheets = [problems_sheet((), adoption.warnings) if adoption.warnings else problems_sheet()]
    grids = grids_of(adoption_headline(adoption), sheets) | not_input(adoption.region)
    return dumps(grids | {"writes": list(plan_writes(adoption.region)), "confirm": confirmation(adoption)})


def as_json(adoption: Adoption) -> bytes:
    region = adoption.region
    closed = {"closed_retailers": [region.retailers.ids[row] for row in region.newly_closed]}
    summary = {"changed_postcodes": adoption.changed, **(closed if region.newly_closed else {})}
    return changed_region(region, summary, adoption.warnings)


def plan_writes(region: Region) -> Iterator[dict[str, Any]]:
    """The cells of the current plan, and of the shops that it closes. A column that is absent goes at the end."""
    origin, table = region.origins["postcodes"], region_tables(region)["postcodes"]
    if origin.style != "sheet":
        raise InputError([notice("no_sheet_to_adopt_in", location=origin.locate())])
    free, (numbers, rows) = origin.width + 1, origin.every_row()
    for name in _COLUMNS:
        ids, column = [table[name][row] for row in rows.tolist()], origin.columns.get(name)
        if column is None and any(ids):
            column, free = free, free + 1
            yield _block(origin, origin.header_row, column, [POSTCODES[name].header])
        if column is not None:
            for start, end in _unbroken(numbers):
                yield _block(origin, int(numbers[start]), column, ids[start:end])
    yield from _closed_writes(region)


def _closed_writes(region: Region) -> Iterator[dict[str, Any]]:
    origin = region.origins["retailers"]
    if not region.newly_closed or origin.style != "sheet":
        return
    column = origin.columns.get("closed", origin.width + 1)
    if "closed" not in origin.columns:
        yield _block(origin, origin.header_row, column, [CLOSED.header])
    for row in region.newly_closed:
        yield _block(origin, int(origin.rows[row]), column, [text("word.yes")])


def _unbroken(numbers: Ints) -> Iterator[tuple[int, int]]:
    """Stretches of adjacent rows. Between them are blank rows and totals, which are the user's."""
    edges = [0, *(np.flatnonzero(np.diff(numbers) != 1) + 1).tolist(), len(numbers)]
    return pairwise(edges)


def _block(origin: Origin, row: int, column: int, values: list[Any]) -> dict[str, Any]:
    return {"sheet": origin.name, "cell": f"{column_letters(column)}{row}", "rows": [[value] for value in values]}
