"""A matrix of distances, with shops across and postcodes down or the other way round, as one row for each pair."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from catchment.inputs.cells.parsed import trim
from catchment.inputs.cells.words import area, identifier
from catchment.inputs.error_collector import ErrorCollector, listed
from catchment.inputs.files.budget import HEADER_ROWS
from catchment.inputs.grid import Cell, Grid
from catchment.inputs.names import fold
from catchment.inputs.tables.notes import without_dashes
from catchment.inputs.tables.references import match_ids
from catchment.inputs.tables.rows import Rows
from catchment.inputs.tables.split_postcodes import mostly
from catchment.inputs.tables.titles import meaning
from catchment.inputs.units import factor
from catchment.model.arrays import NONE
from catchment.model.origin import Matrix, Origin
from catchment.model.schema import DISTANCES

_DISTANCE = DISTANCES["distance_m"]
_KEY_COLUMNS = 3
_UNIT = re.compile(r"(.*?)\s*[(\[](?:in )?(\w+)[)\]]")
_SUMMARY = re.compile(r"(?:eind|grand )?tota(?:al|l)|gemiddelde?|average|(?:min|max)(?:imum|imaal|\.)?|kortste", re.I)

Key = Callable[[Cell], str]
"""The shop's id or the postcode that a cell names, or nothing."""


@dataclass(frozen=True)
class Unpivoted:
    """`grid` has a row for each filled cell of the matrix, and `origin` says which cell that was."""

    grid: Grid
    origin: Origin


def _shop_key(shops: Rows) -> Key:
    ids, names = shops["retailer_id"].tolist(), shops["name"].tolist()
    labels: dict[str, set[str]] = {}
    for retailer_id, name in zip(ids, names, strict=True):
        for label in (retailer_id, name, f"{retailer_id} {name}", f"{name} {retailer_id}"):
            labels.setdefault(fold(label), set()).add(retailer_id)

    def key(cell: Cell) -> str:
        written = identifier(cell)
        if not isinstance(written, str) or not fold(written):
            return ""
        if (unit := _UNIT.fullmatch(written)) and factor(unit[2], "m"):
            written = unit[1]
        if len(fitting := labels.get(fold(written), ())) == 1:
            return next(iter(fitting))
        row = int(match_ids([written], ids)[0]) if written.isdigit() or fitting else NONE
        return "" if row == NONE else ids[row]

    return key


def _postcode_key(cell: Cell) -> str:
    code = area(cell) if cell != "" else ""
    return code if isinstance(code, str) else ""


def unpivot(grid: Grid, shops: Rows, problems: ErrorCollector) -> Unpivoted | None:
    """None if the grid is no matrix."""
    if grid.style == "json" or not len(shops):
        return None
    top = [[trim(cells[row]) for cells in grid.columns] for row in range(min(len(grid.lines), HEADER_ROWS))]
    if any({"retailer_id", "distance_m", "postcode"} <= {meaning(c, DISTANCES) for c in row[:20]} for row in top):
        return None
    shop = _shop_key(shops)
    for across, down, name in ((shop, _postcode_key, "retailer_id"), (_postcode_key, shop, "postcode")):
        for row, titles in enumerate(top):
            side = _side(grid, row, down)
            if side is not None and not down(titles[side]) and _is_head(titles[side + 1 :], across):
                return _pairs(grid, row, side, [across(title) for title in titles], name, problems)
    return None


def _is_head(titles: Sequence[Cell], across: Key) -> bool:
    known = sum(bool(across(title)) for title in titles)
    return known >= 2 or (known == 1 and sum(title != "" for title in titles) <= 2)


def _side(grid: Grid, row: int, down: Key) -> int | None:
    """The column that names the rows."""
    below = [cells[row + 1 : row + 2] for cells in grid.columns[:_KEY_COLUMNS]]
    return next((at for at, cells in enumerate(below) if cells and down(trim(cells[0]))), None)


def _unit(grid: Grid, row: int) -> str:
    """From a title above the matrix, its corner or its headers."""
    words = re.findall(r"\w{2,}", " ".join(str(cell) for cells in grid.columns for cell in cells[: row + 1]))
    return next((word for word in words if factor(word, "m") == 1000), "m")


def _pairs(grid: Grid, row: int, side: int, keys: list[str], across: str, problems: ErrorCollector) -> Unpivoted:
    used = [at for at, key in enumerate(keys) if key and at > side]
    names = grid.columns[side][row + 1 :]
    named = np.array([not _SUMMARY.fullmatch(str(name)) for name in names])
    cells = np.array([without_dashes(grid.columns[at][row + 1 :], _DISTANCE) for at in used], object).T
    rows, columns = np.nonzero((cells != "") & named[:, None])
    down = "postcode" if across == "retailer_id" else "retailer_id"
    pairs = [np.array(names, object)[rows], np.array(keys, object)[used][columns], cells[rows, columns]]
    titles = (down, across, f"{_DISTANCE.label} ({_unit(grid, row)})")
    lines, positions = grid.lines[row + 1 + rows], {down: side + 1, across: used[0] + 1, "distance_m": used[0] + 1}
    matrix = Matrix(across, np.array(used)[columns] + 1)
    origin = Origin(grid.style, grid.name, int(grid.lines[row]), lines, positions, len(grid.columns), matrix=matrix)
    others = [at for at in range(side + 1, len(keys)) if not keys[at] and mostly("[0-9.,]+", grid.columns[at], row + 1)]
    if others := [at for at in others if not _SUMMARY.fullmatch(str(grid.columns[at][row]))]:
        place = replace(origin, columns={across: others[0] + 1}).locate(None, across)
        problems.warn("unknown_in_matrix", place, names=listed([str(grid.columns[at][row]) for at in others]))
    return Unpivoted(
        Grid(grid.style, grid.name, [each.tolist() for each in pairs], lines, titles, delimiter=grid.delimiter), origin
    )
