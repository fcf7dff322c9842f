"""Rows that are struck through or hidden. They count like any other, which their owner may not expect."""

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, listed, shown
from catchment.inputs.formatting import Area
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import Bools
from catchment.model.region import Retailers
from catchment.model.schema import SETTINGS


def warn_of_marked_rows(rows: Rows, problems: ErrorCollector) -> None:
    """Once for a table. Settings are hidden to keep their sheet short, and count only where they have a value."""
    struck, hidden = _struck(rows), _hidden(rows)
    if rows.table.name == SETTINGS.name:
        struck, hidden = {name: mask & rows.given("value") for name, mask in struck.items()}, hidden & False
    if (crossed := _any(rows, struck)).any():
        row = int(crossed.argmax())
        problems.warn("struck_through", rows.locate(row, _first(struck, row)), **_which(rows, crossed))
    if hidden.any():
        problems.warn("hidden_rows", rows.locate(int(hidden.argmax())), **_which(rows, hidden))


def warn_of_marked_shops(rows: Rows, shops: Retailers, problems: ErrorCollector) -> None:
    """A shop that is closed anyway needs no word, unless only its closure is struck through."""
    struck, hidden = _struck(rows), _hidden(rows) & ~shops.closed
    whole = _any(rows, {name: mask for name, mask in struck.items() if name in ("retailer_id", "name")})
    closure = _any(rows, {name: mask for name, mask in struck.items() if name == "closed"}) & ~whole
    for row in np.flatnonzero(np.where(shops.closed, closure, _any(rows, struck))).tolist():
        column = "closed" if shops.closed[row] else _first(struck, row)
        key = "struck_through.shop" if whole[row] else "struck_through.value"
        values = {"shop": shops.label(row), "column": rows.label(column), "closed": rows.label("closed")}
        problems.warn(key, rows.locate(row, column), retailer_id=shops.ids[row], **values)
    if hidden.any():
        names = [shops.label(row) for row in np.flatnonzero(hidden).tolist()]
        place = rows.locate(int(hidden.argmax()))
        problems.warn("hidden_rows.shops", place, count=len(names), shops=listed(names), closed=rows.label("closed"))


def _within(rows: Rows, areas: list[Area]) -> Bools:
    if not areas or rows.origin is None:
        return np.zeros(len(rows), bool)
    tops, bottoms = np.sort([area.top for area in areas]), np.sort([area.bottom for area in areas])
    at = rows.origin.rows - 1
    return np.searchsorted(tops, at, "right") > np.searchsorted(bottoms, at, "left")


def _hidden(rows: Rows) -> Bools:
    return _within(rows, rows.header.grid.formatting.hidden if rows.header else [])


def _struck(rows: Rows) -> dict[str, Bools]:
    """For each column that is read, from the left: its filled cells that are struck through."""
    if not rows.header or not (areas := rows.header.grid.formatting.struck):
        return {}
    return {
        match.column.name: rows.given(match.column.name) & _within(rows, [a for a in areas if a.left <= at <= a.right])
        for at, match in sorted(rows.header.matches.items())
    }


def _any(rows: Rows, masks: dict[str, Bools]) -> Bools:
    return np.any([np.zeros(len(rows), bool), *masks.values()], axis=0)


def _first(masks: dict[str, Bools], row: int) -> str:
    return next(name for name, mask in masks.items() if mask[row])


def _which(rows: Rows, mask: Bools) -> dict[str, object]:
    lines = rows.origin.rows[mask].tolist() if rows.origin else []
    return {"count": len(lines), "rows": listed([shown(line) for line in lines])}
