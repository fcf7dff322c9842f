"""Which rows of a grid are its header, and the title that they give each column."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass
from itertools import islice

from catchment.inputs.cells.parsed import trim
from catchment.inputs.files.budget import HEADER_ROWS
from catchment.inputs.grid import Cell, Grid
from catchment.inputs.names import fold, recognise
from catchment.inputs.tables.trade_words import NEEDS, guess, is_shop, lacks_a_column
from catchment.inputs.units import is_unit
from catchment.model.schema import Table

WIDEST = 256
"""Columns that are searched for the header's row, and for near misses."""
_DATA = re.compile(r"[-+]?[0-9][0-9.,]*|[0-9]{4}\s?[A-Za-z]{1,2}\b.*")
_KEYS = ("retailer_id", "name", "postcode")


@dataclass(frozen=True)
class Titles:
    """`row` is the header's row in the grid, and `body` the first row of data."""

    row: int
    body: int
    titles: Sequence[Cell]


def find_titles(grid: Grid, table: Table, told: Container[str] = ()) -> Titles:
    """The header is the first row with the most known names, among which are those that the user has `told`."""
    if grid.headers is not None:
        return Titles(0, 0, grid.headers)
    row = _header_row(grid, table, told)
    return _with_units(grid, table, row) or _of_two_rows(grid, table, row) or Titles(row, row + 1, _cells(grid, row))


def unknown_titles(grid: Grid) -> Titles:
    """For a list in which no name is known: its first full row, unless that is data already."""
    row = max(_first_rows(grid), key=lambda row: min(len(set(_cells(grid, row)) - {""}), 2), default=0)
    if any(map(_is_data, _cells(grid, row))):
        return Titles(max(row - 1, 0), row, [""] * len(grid.columns))
    return Titles(row, row + 1, _cells(grid, row))


def _cells(grid: Grid, row: int) -> list[Cell]:
    return [trim(cells[row]) if 0 <= row < len(cells) else "" for cells in grid.columns]


def _is_data(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_DATA.fullmatch(cell))


def _first_rows(grid: Grid) -> list[int]:
    filled = (row for row in range(len(grid.lines)) if any(cells[row] != "" for cells in grid.columns))
    return list(islice(filled, HEADER_ROWS))


def meaning(title: Cell, table: Table) -> str | None:
    """The name of the column that a title may stand for."""
    if title == "" or _is_data(title):
        return None
    if match := recognise(title, table.columns) or (table.name in NEEDS and guess(title, table)):
        return match.column.name
    return "retailer_id" if table.name in NEEDS and table.name != "postcodes" and is_shop(title) else None


def _known(titles: Sequence[Cell], table: Table) -> int:
    return len({meaning(title, table) for title in titles[:WIDEST]} - {None})


def _header_row(grid: Grid, table: Table, told: Container[str]) -> int:
    best, most = 0, -1
    for row in _first_rows(grid):
        titles = [title for title in _cells(grid, row)[:WIDEST] if title != ""]
        words = [title for title in titles if not _is_data(title)]
        if len(titles if told else words) <= most:
            continue
        count = _known(words, table)
        count += sum(fold(title) in told for title in titles) if told else 0
        if count > most:
            best, most = row, count
    return best


def _with_units(grid: Grid, table: Table, row: int) -> Titles | None:
    """A row of units below the header joins it."""
    titles, below = _cells(grid, row), [str(cell).strip("()[] ") for cell in _cells(grid, row + 1)]
    below = ["" if unit == title else unit for unit, title in zip(below, titles, strict=True)]
    matches = [recognise(title, table.columns) for title in titles]
    units = [(unit, match.column) for unit, match in zip(below, matches, strict=False) if match and unit]
    if not any(column.unit for _, column in units) or not all(unit == "-" or is_unit(unit) for unit, _ in units):
        return None
    named = [bool(match and match.column.unit) and is_unit(unit) for unit, match in zip(below, matches, strict=True)]
    joined = [f"{title} ({unit})" if add else title for title, unit, add in zip(titles, below, named, strict=True)]
    return Titles(row, row + 2, joined)


def _of_two_rows(grid: Grid, table: Table, row: int) -> Titles | None:
    """Such as Pakketten above 2TNA and ASIA. The row above counts only if it makes more columns known."""
    if table.name not in NEEDS:
        return None
    own, above, below = (_cells(grid, each) for each in (row, row - 1, row + 1))
    if _goes_on(own, below, table) and _known(joined := _joined(own, below, table), table) >= _known(own, table):
        return Titles(row, row + 2, joined)
    whole = not lacks_a_column(
        table, {match.column.name for title in own if (match := recognise(title, table.columns))}
    )
    if not whole and len(set(above) - {""}) > 1 and not any(map(_is_data, above)):
        joined = _joined(above, own, table)
        return Titles(row, row + 1, joined) if _known(joined, table) > _known(own, table) else None
    return None


def _goes_on(upper: list[Cell], lower: list[Cell], table: Table) -> bool:
    """Whether the lower row is more header: only words, and no shop or postcode under the names of those."""
    if not any(cell != "" for cell in lower) or any(map(_is_data, lower)):
        return False
    keys = [(top, low) for top, low in zip(upper, lower, strict=True) if meaning(top, table) in _KEYS]
    return all(low in ("", top) or meaning(low, table) or meaning(f"{top} {low}", table) for top, low in keys)


def _joined(upper: list[Cell], lower: list[Cell], table: Table) -> list[Cell]:
    """An upper title also stands above the columns to its right that have only a lower one."""
    titles, group = [], ""
    for top, low in zip(upper, lower, strict=True):
        group = top if top != "" or low == "" else group
        if low in ("", group) or group == "":
            titles.append(group or low)
            continue
        forms = (f"{group} {low}", f"{low} {group}", f"{group} ({low})", low)
        titles.append(next((form for form in forms if _is_clear(form, table)), forms[0] if top != "" else low))
    return titles


def _is_clear(title: str, table: Table) -> bool:
    match = recognise(title, table.columns)
    return bool(guess(title, table) or (match and match.scale is not None))
