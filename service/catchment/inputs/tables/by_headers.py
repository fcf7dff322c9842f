"""Which table a list is, going by its headers, where the name of its sheet or file says little."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from catchment.inputs.cells.words import as_text
from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.grid import Grid, Part
from catchment.inputs.names import fold
from catchment.inputs.tables.headers import Header, find_header
from catchment.inputs.tables.split_postcodes import mostly
from catchment.inputs.tables.trade_words import NEEDS, lacks_a_column
from catchment.model.notice import InputError, TooLarge
from catchment.model.schema import BARRED, DISTANCES, POSTCODES, RETAILERS, SCENARIOS, SETTINGS, SHELVES, Table

MOST_LISTS = 30
_ROWS = 200
_DISTANCE = re.compile("afstand|distance|matrix", re.I)
_SAYS_NOTHING = re.compile(
    r"(?:\[.*\])?(?:blad|sheet|tabblad|tabel|table|lijst|list|export|data|map|book)[\W\d_]*", re.I
)


def top_of(grid: Grid) -> Grid:
    """A copy of the first rows, which reading may use up."""
    fields = None if grid.fields is None else grid.fields[:_ROWS]
    return replace(grid, columns=[cells[:_ROWS] for cells in grid.columns], lines=grid.lines[:_ROWS], fields=fields)


def loaded(part: Part) -> Grid | None:
    """None for JSON records, whose keys are exact, and for what cannot be read."""
    try:
        grid = part.load()
    except TooLarge:
        raise
    except InputError:
        return None
    return grid if grid.style != "json" and len(grid.lines) and grid.columns else None


def _header(grid: Grid, table: Table) -> tuple[Header, dict[str, int]]:
    header = find_header(top_of(grid), table, ErrorCollector())
    return header, {match.column.name: position for position, match in header.matches.items()}


def _has(columns: Container[str], groups: Sequence[Sequence[str]]) -> bool:
    return all(any(name in columns for name in group) for group in groups)


def main_table(grid: Grid) -> Table | None:
    """Shops have a name and a place, postcodes have parcels. A list with both is of shops if no name comes twice."""
    header, shop = _header(grid, RETAILERS)
    of_shops = _has(shop, NEEDS["retailers"][:2])
    if not _has(_header(grid, POSTCODES)[1], NEEDS["postcodes"][:2]):
        return RETAILERS if of_shops else None
    if not of_shops:
        return POSTCODES
    names = [cell for cell in header.grid.columns[shop["retailer_id"]][header.body :] if cell != ""]
    numbered = "name" not in shop and not _says_shop(header.titles[shop["retailer_id"]])
    return RETAILERS if len(set(names)) == len(names) and not numbered and not _has_customers(header) else POSTCODES


def _says_shop(title: object) -> bool:
    return not re.fullmatch(r"(?:id|nr|no|nummer|number|code|rijlabels|row labels)\W*", str(title), re.I)


def _has_customers(header: Header) -> bool:
    """Names beside house numbers, and no capacity: a list of deliveries."""
    sized = any(match.column.name.startswith("capacity") for match in header.matches.values())
    return not sized and any(re.match("huisn|klant|ontvanger", str(title), re.I) for title in header.titles)


def shop_words(grids: Iterable[Grid]) -> set[str]:
    """The first ids and names in the lists of shops among these."""
    headers = (_header(grid, RETAILERS) for grid in grids if main_table(grid) is RETAILERS)
    named = ((header, at) for header, known in headers for name, at in known.items() if name in ("retailer_id", "name"))
    return {fold(as_text(cell)) for header, at in named for cell in header.grid.columns[at][header.body :]} - {""}


def table_of(grid: Grid, tables: Sequence[Table], shops: Container[str], *, optional_too: bool) -> Table | None:
    """Which of `tables` it is. Barred is never guessed: it looks just like a plan."""
    main = main_table(grid)
    is_whole = main is POSTCODES or (main is RETAILERS and not lacks_a_column(main, _header(grid, main)[1]))
    other = None if is_whole else _optional_table(grid, shops)
    name = (other if optional_too else None) if other else main and main.name
    return next((table for table in tables if table.name == name), None)


def _optional_table(grid: Grid, shops: Container[str]) -> str | None:
    for table in (DISTANCES, SHELVES, SETTINGS):
        if _has(_header(grid, table)[1], NEEDS.get(table.name, (("setting",), ("value",)))):
            return table.name
    return DISTANCES.name if _is_matrix(grid, shops) else None


def _is_matrix(grid: Grid, shops: Container[str]) -> bool:
    """Postcodes, and then numbers under the names of shops or in a list that speaks of distances."""
    header, known = _header(grid, POSTCODES)
    figures = [header.titles[at] for at in header.ignored if mostly("[0-9.,]+|-", header.grid.columns[at], header.body)]
    said = _DISTANCE.search(" ".join(map(str, (grid.name, *header.titles))))
    named = any(fold(as_text(title)) in shops for title in figures)
    return set(known) == {"postcode"} and len(figures) >= 2 and bool(said or named)


def could_be_a_table(grid: Grid) -> bool:
    if not len(grid.lines) or not grid.columns:
        return False
    bars = {column.name for column in BARRED.columns if column.required} <= _header(grid, BARRED)[1].keys()
    scenarios = len(known := _header(grid, SCENARIOS)[1]) > 1 and "scenario" in known
    return bars or scenarios or bool(main_table(grid) or _optional_table(grid, ()))


def says_nothing(part: Part) -> bool:
    return bool(_SAYS_NOTHING.fullmatch(part.name) or part.file_title)
