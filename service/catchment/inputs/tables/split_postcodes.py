"""A postcode in two columns: digits and letters, or the two ends of a range."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from catchment.inputs.cells.parsed import trim
from catchment.inputs.cells.words import as_text
from catchment.inputs.grid import Cell, Grid
from catchment.inputs.names import fold
from catchment.inputs.tables.titles import WIDEST, Titles
from catchment.model.schema import POSTCODE, Table

_SAMPLE = 30
_CODE = "(?:post[ck]ode|pc|zip|reeks)[2456]?"
_DIGITS = re.compile(f"{_CODE}|(?:{_CODE})?(?:cijfers|digits|num|nummer|numeriek|n|wijkcode)(?:{_CODE})?")
_LETTERS = re.compile(f"(?:{_CODE})?(?:letters?|lettercombinatie|alfa|alpha|straatcode)(?:{_CODE})?|{_CODE}[al]|pc2")
_FIRST = re.compile(f"(?:{_CODE})?(?:van|vanaf|begin|start|from|first)(?:{_CODE})?")
_LAST = re.compile(f"(?:{_CODE})?(?:tot|tm|totenmet|einde?|to|until|last|end)(?:{_CODE})?")
_FULL = r"[1-9][0-9]{3}\s?[A-Za-z]{2}\b.*"
_ANY = r"[1-9][0-9]{3}\s?[A-Za-z]{0,2}"


def _filled(cells: Sequence[Cell], body: int) -> Iterator[str]:
    return (str(as_text(trim(cell))) for cell in islice(cells, body, None) if cell != "")


def mostly(pattern: str, cells: Sequence[Cell], body: int) -> bool:
    """Whether most of a column's first values are like this. The others may be totals and notes."""
    first = list(islice(_filled(cells, body), _SAMPLE))
    return 2 * sum(bool(re.fullmatch(pattern, value)) for value in first) > len(first)


def holds_postcodes(cells: Sequence[Cell], body: int) -> bool:
    """Full ones, which nothing else looks like."""
    return mostly(_FULL, cells, body)


def with_whole_postcodes(grid: Grid, found: Titles, table: Table) -> Titles:
    """Joins the two columns in the grid, in the place of the first. The second is left empty."""
    column = next((column for column in table.columns if column.kind == "postcode"), None)
    names = [fold(title) for title in found.titles[:WIDEST]]
    pair = column and (_halves(grid, found.body, names) or (column.ranges and _ends(grid, found.body, names)))
    if not pair:
        return found
    first, second, between = pair
    rows = zip(grid.columns[first][found.body :], grid.columns[second][found.body :], strict=True)
    grid.columns[first][found.body :] = [_joined(one, other, between) for one, other in rows]
    grid.columns[second] = [""] * len(grid.lines)
    titles = list(found.titles)
    titles[first], titles[second] = POSTCODE.header, ""
    return replace(found, titles=titles)


def _joined(one: Cell, other: Cell, between: str) -> Cell:
    return one if trim(other) in ("", one) else f"{as_text(trim(one))}{between}{as_text(trim(other))}"


def _halves(grid: Grid, body: int, names: list[str]) -> tuple[int, int, str] | None:
    codes = [at for at, name in enumerate(names) if _DIGITS.fullmatch(name)]
    digits = next((at for at in codes if mostly("[1-9][0-9]{3}", grid.columns[at], body)), None)
    if digits is None or any(holds_postcodes(grid.columns[at], body) for at in codes):
        return None
    for at, name in enumerate(names):
        says_so = _LETTERS.fullmatch(name) or (at == digits + 1 and name in ("", names[digits]))
        if says_so and mostly("[A-Za-z]{1,2}", grid.columns[at], body):
            return digits, at, " "
    return None


def _ends(grid: Grid, body: int, names: list[str]) -> tuple[int, int, str] | None:
    if any(re.fullmatch(_CODE, name) for name in names):
        return None
    first, last = (
        [at for at, name in enumerate(names) if end.fullmatch(name) and mostly(_ANY, grid.columns[at], body)]
        for end in (_FIRST, _LAST)
    )
    return (first[0], last[0], "-") if first and last else None
