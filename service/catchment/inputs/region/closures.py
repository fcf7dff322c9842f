"""Shops that are closed by something other than their own cell in Closed: a merged cell, or a column like Status."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.inputs.cues.merged_cells import merged_runs
from catchment.inputs.cues.status import State, states
from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.tables.rows import Rows
from catchment.model.contradictions import contradictions
from catchment.model.region import Region, Retailers

_MOST_COLUMNS = 256


@dataclass(frozen=True)
class _Sign:
    """A cell that says something about the shop in `row`."""

    row: int
    state: State
    place: str | None
    title: str
    value: str
    is_merged: bool = False


def with_implied_closures(region: Region, rows: Rows, problems: ErrorCollector) -> Region:
    """The column Closed has the last word, and a closure is not implied where it would leave no plan."""
    shops, said = region.retailers, rows.given("closed")
    signs = [*_merged_signs(rows, shops), *_status_signs(rows, problems)]
    closing = {sign.row for sign in signs if sign.state == "closed" and not said[sign.row]}
    needed = _needed(region, closing)
    for sign in signs:
        if key := _remark(sign, bool(shops.closed[sign.row]), sign.row in closing, sign.row in needed):
            values = {"title": sign.title, "value": sign.value, "closed": rows.label("closed")}
            problems.warn(key, sign.place, retailer_id=shops.ids[sign.row], shop=shops.label(sign.row), **values)
    return _closed(region, closing - needed)


def _remark(sign: _Sign, is_closed: bool, is_closing: bool, is_needed: bool) -> str | None:
    if sign.state == "closed" and is_closing:
        return "status_unclear.needed" if is_needed else None if sign.is_merged else "closed_by_status"
    if sign.state == "closed":
        return None if is_closed else "status_unclear.open"
    if sign.state == "open":
        return "status_unclear.closed" if is_closed else None
    return None if is_closed or is_closing else "status_unclear" if sign.value else "status_unclear.empty"


def _merged_signs(rows: Rows, shops: Retailers) -> list[_Sign]:
    if not rows.header or not rows.origin:
        return []
    title, position = rows.label("closed"), rows.origin.columns.get("closed", 0) - 1
    return [
        _Sign(row, "closed", rows.locate(first, "closed"), title, "", is_merged=True)
        for column, first, after in merged_runs(rows.header, rows.grid_rows)
        if column == position and shops.closed[first]
        for row in range(first + 1, after)
    ]


def _status_signs(rows: Rows, problems: ErrorCollector) -> list[_Sign]:
    if not (header := rows.header):
        return []
    signs = []
    for position in header.ignored[:_MOST_COLUMNS]:
        title, cells = header.titles[position], rows.raw(position)
        found = states(title, cells)
        if {"open", "closed"} & set(found):
            problems.withdraw_unused(header.locate(position), title)
        signs += [
            _Sign(row, state, rows.locate_raw(row, position), shown(title), shown(cells[row]).strip())
            for row, state in enumerate(found)
            if state
        ]
    return signs


def _closed(region: Region, rows: set[int]) -> Region:
    if not rows:
        return region
    closed = region.retailers.closed | np.isin(np.arange(len(region.retailers)), list(rows))
    return replace(region, retailers=replace(region.retailers, closed=closed))


def _needed(region: Region, closing: set[int]) -> set[int]:
    """The shops that a postcode is locked to or, if that is not enough, all of them."""
    if not closing or not contradictions(_closed(region, closing)):
        return set()
    locked = closing & set(region.postcodes.current[region.postcodes.locked].ravel().tolist())
    return closing if len(contradictions(_closed(region, closing - locked))) > len(contradictions(region)) else locked
