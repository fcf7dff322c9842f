"""The capacity survey: reading shelves, and the warnings about them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from catchment.inputs.cells import parse_column
from catchment.inputs.cells.parsed import trim
from catchment.inputs.cells.words import as_text
from catchment.inputs.error_collector import ErrorCollector, listed, shown
from catchment.inputs.grid import Fault
from catchment.inputs.names import recognise
from catchment.inputs.tables.references import positions
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import NONE
from catchment.model.notice import Notice
from catchment.model.origin import Origin
from catchment.model.region import Region, Shelf
from catchment.model.schema import RETAILERS, SHELVES
from catchment.model.survey import PLAUSIBLE_CM, PLAUSIBLE_COUNT

OLD_AFTER_DAYS = 365
DIFFERENCE = 0.01

UNFINISHED_SHELVES = replace(
    SHELVES,
    columns=tuple(
        replace(c, required=c.required and c.name not in PLAUSIBLE_CM, computed=c.name == "remark")
        for c in SHELVES.columns
    ),
)
"""The Shelves table as it is read: a form may list shops whose sizes have not been filled in.

Remarks are taken unparsed, so that nothing in them can refuse a table or make a row.
"""


def measured_rows(rows: Rows, problems: ErrorCollector) -> Rows:
    """Without the rows that have no size and no count at all. The others need all three sizes."""
    absent = [name for name in PLAUSIBLE_CM if name not in rows.values] if len(rows) else []
    for name in absent:
        rows.report_absent([name], problems)
    started = np.any([rows.given(name) for name in PLAUSIBLE_CM], axis=0) | (rows["count"] > 1)
    for name in PLAUSIBLE_CM:
        if name not in absent:
            problems.errors_at(rows, started & ~rows.given(name), name, "missing_value", {"column": rows.label(name)})
    ids = rows["retailer_id"]
    unmeasured = (positions(ids.tolist(), ids[started].tolist()) == NONE) & (ids != "")
    if unmeasured.any():
        names = listed(list(dict.fromkeys(ids[unmeasured])))
        problems.warn("not_measured", rows.locate(int(unmeasured.argmax()), "length_cm"), names=names)
    remarks = [words_in(rows, at) for at in unparsed(rows, "remark")]
    return with_remarks(rows, remarks).take(started)


def unparsed(rows: Rows, name: str) -> list[int]:
    """Where a computed column stands in the header."""
    titles = enumerate(rows.header.titles if rows.header else ())
    return [at for at, title in titles if (match := recognise(title, rows.table.columns)) and match.column.name == name]


def words_in(rows: Rows, position: int) -> list[str]:
    words = (cell if isinstance(cell, Fault) else as_text(trim(cell)) for cell in rows.raw(position))
    return ["" if isinstance(each, Fault) else each for each in words]


def with_remarks(rows: Rows, columns: list[list[str]]) -> Rows:
    """With these columns of words added to each row's remark."""
    if not columns:
        return rows
    remarks = ["; ".join(filter(None, parts)) for parts in zip(rows["remark"], *columns, strict=True)]
    return replace(rows, values={**rows.values, "remark": np.array(remarks, object)})


def warn_of_typed_surveys(region: Region, shops: Rows, problems: ErrorCollector) -> None:
    """A figure for a shop without shelves cannot come from the formula: it was typed over it, and is not read."""
    for position in unparsed(shops, "surveyed_m3"):
        typed = parse_column(shops.raw(position), RETAILERS["surveyed_m3"]).values
        lost = (typed > 0) & np.isnan(region.surveyed_m3) & (typed != region.capacity_m3) & ~region.retailers.closed
        for row in np.flatnonzero(lost).tolist():
            values = {"shop": region.retailers.label(row), "value": typed[row], "column": shops.label("capacity_m3")}
            problems.warn("typed_over_formula", shops.locate_raw(row, position), **values)


def check_shelves(region: Region) -> tuple[Notice, ...]:
    """The warnings about a region's survey."""
    problems, origin = ErrorCollector(), region.origins.get("shelves")
    _check_measurements(region.shelves, origin, problems)
    known = set(region.retailers.ids)
    for row, shelf in enumerate(region.shelves):
        if shelf.retailer_id not in known:
            known.add(shelf.retailer_id)
            problems.warn(
                "shelf_of_unknown_retailer", _place(origin, row, "retailer_id"), retailer_id=shelf.retailer_id
            )
    typed, surveyed = region.retailers.typed_m3, region.surveyed_m3
    for row in np.flatnonzero(np.abs(typed - surveyed) > DIFFERENCE * surveyed + 1e-12).tolist():
        problems.warn(
            "capacity_differs",
            region.locate("retailers", row, "capacity_m3"),
            retailer_id=region.retailers.ids[row],
            shop=region.retailers.label(row),
            typed=typed[row],
            surveyed=surveyed[row],
        )
    return problems.notices


def _place(origin: Origin | None, row: int, column: str) -> str | None:
    return origin.locate(row, column) if origin and row < len(origin.rows) else None


def _check_measurements(shelves: Sequence[Shelf], origin: Origin | None, problems: ErrorCollector) -> None:
    today, dated = date.today(), set()
    for row, shelf in enumerate(shelves):
        if slip := _implausible(shelf):
            key, name = slip
            values = {"column": SHELVES[name].label, "value": shown(getattr(shelf, name))}
            problems.warn(key, _place(origin, row, name), retailer_id=shelf.retailer_id, **values)
        day = shelf.surveyed_on
        if day and not -1 <= (today - day).days <= OLD_AFTER_DAYS and shelf.retailer_id not in dated:
            dated.add(shelf.retailer_id)
            key = "old_survey" if day < today else "future_survey"
            problems.warn(key, _place(origin, row, "surveyed_on"), retailer_id=shelf.retailer_id, day=day)


def _implausible(shelf: Shelf) -> tuple[str, str] | None:
    """The message and the column of a shelf's first unlikely figure."""
    for name, (least, most) in PLAUSIBLE_CM.items():
        if not least <= (size := getattr(shelf, name)) <= most:
            return ("implausible_size.small" if size < least else "implausible_size.large"), name
    return ("implausible_size.count", "count") if shelf.count > PLAUSIBLE_COUNT else None
