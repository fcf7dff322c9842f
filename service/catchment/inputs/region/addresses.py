"""A list with one row for each address, added up to one row for each postcode."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.names import fold
from catchment.inputs.tables.references import repeats
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import NONE, Bools, Ints
from catchment.model.region import Extra
from catchment.model.schema import LOCATION

_ADDRESS = re.compile(
    r"(?:bezorg|aflever)?(?:adres|address).*|(?:huis|house|street)(?:n|nummer|nr|no|number).*|hnr|hsnr|nr|nummer"
    r"|(?:klant|customer|ontvanger|barcode|zending|order|track|toevoeging).*|straat.*(?:nr|nummer)"
)
_PERIOD = re.compile(r"(?:week|wk|maand|month|jaar|year|dag|day|periode?|kwartaal)(?:nr|nummer)?|.*(?:datum|date)")
_REPEATS_PER_POSTCODE = 1.5
"""From here on, repeats in a list without addresses are its layout and no slip."""


def per_postcode(rows: Rows, problems: ErrorCollector) -> Rows:
    """Other repeats stay as they are, to be refused: copied rows, a stray repeat, or one row for each day."""
    again, first = repeats(rows["postcode"].tolist())
    if not again.any() or rows.origin is None or not _are_addresses(rows, again, first):
        return rows
    heads = np.flatnonzero(~again)
    group = np.searchsorted(heads, np.where(again, first, np.arange(len(rows))))
    _warn_of_copies(rows, problems)
    _check_volumes(rows, group, problems)
    values = {name: _combined(rows, name, heads, group, problems) for name in rows.values}
    filled = {name: np.bincount(group, given) > 0 for name, given in rows.filled.items()}
    problems.warn("rows_summed", rows.locate(None, "postcode"), count=len(rows), postcodes=len(heads))
    lines = rows.origin.rows
    origin = replace(rows.origin.take(heads), summed=np.column_stack([lines[again], lines[first[again]]]))
    return replace(rows, origin=origin, values=values, filled=filled, extra=_shared(rows.extra, heads, group))


def _copies(rows: Rows) -> Bools:
    """The rows that equal an earlier one in every column."""
    columns = [values.tolist() for values in rows.values.values()]
    return repeats(list(map(repr, zip(*columns, *rows.extra.values(), strict=True))))[0]


def _are_addresses(rows: Rows, again: Bools, first: Ints) -> bool:
    def varies(pattern: re.Pattern[str]) -> bool:
        own = (cells for header, cells in rows.extra.items() if pattern.fullmatch(fold(header)))
        return any(cells[row] != cells[first[row]] for cells in own for row in np.flatnonzero(again).tolist())

    if varies(_PERIOD):
        return False
    if varies(_ADDRESS):
        return True
    repeated, postcodes = len(set(first[again].tolist())), np.count_nonzero(~again)
    many = repeated >= 2 and len(rows) >= _REPEATS_PER_POSTCODE * postcodes
    stacked = np.count_nonzero(np.diff(first)) > 1.5 * postcodes and np.bincount(first).max() == 2
    typed = rows.origin is not None and rows.origin.style != "json"
    return bool(typed and many and not stacked and (again & ~_copies(rows)).any())


def _warn_of_copies(rows: Rows, problems: ErrorCollector) -> None:
    if any(_ADDRESS.fullmatch(fold(header)) for header in rows.extra) and (copies := _copies(rows)).any():
        problems.warn("repeated_address", rows.locate(int(copies.argmax()), "postcode"), count=int(copies.sum()))


def _check_volumes(rows: Rows, group: Ints, problems: ErrorCollector) -> None:
    """In the sum, an address without its volume would pass unseen."""
    for name in (name for name in rows.values if name.startswith("volume")):
        parcels = rows[name.removesuffix("_m3").replace("volume", "parcels")]
        lacking = (parcels > 0) & ~rows.given(name) & (np.bincount(group, rows.given(name)) > 0)[group]
        problems.errors_at(rows, lacking, name, "missing_value.pair", {"column": rows.label(name)})


def _combined(rows: Rows, name: str, heads: Ints, group: Ints, problems: ErrorCollector) -> NDArray[Any]:
    """Figures are added up and coordinates averaged. For the rest, the rows that say anything must agree."""
    values, column = rows[name], rows.table[name]
    if column.kind == "number":
        totals, counts = np.bincount(group, np.nan_to_num(values)), np.bincount(group, ~np.isnan(values))
        return np.where(counts > 0, totals / (np.maximum(counts, 1) if column in LOCATION else 1), np.nan)
    speaking = np.flatnonzero(rows.given(name) & (values != (NONE if column.kind == "yes_no" else "")))
    leader = heads.copy()
    leader[group[speaking[::-1]]] = speaking[::-1]
    differs = np.isin(np.arange(len(rows)), speaking) & (values != values[leader[group]])

    def details(row: int) -> dict[str, object]:
        other = rows.locate(int(leader[group[row]]), name)
        return {"postcode": rows["postcode"][row], "column": rows.label(name), "other": other}

    problems.errors_at(rows, differs, name, "addresses_disagree", details)
    return values[leader]


def _shared(extra: Extra, heads: Ints, group: Ints) -> Extra:
    """The user's own columns that are about the postcode, such as its town."""
    firsts = heads[group].tolist()
    return {
        header: tuple(cells[row] for row in heads.tolist())
        for header, cells in extra.items()
        if all(cell == cells[first] for cell, first in zip(cells, firsts, strict=True))
    }
