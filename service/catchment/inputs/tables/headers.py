"""Finding a grid's header, and which column is which."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from catchment.inputs.cells.parsed import trim
from catchment.inputs.cues.remarks import is_own_column
from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.grid import Cell, Fault, Grid
from catchment.inputs.names import Match, closest, fold, hint, recognise, spellings
from catchment.inputs.tables.answers import Told
from catchment.inputs.tables.split_postcodes import holds_postcodes, with_whole_postcodes
from catchment.inputs.tables.titles import WIDEST, Titles, find_titles, meaning, unknown_titles
from catchment.inputs.tables.trade_words import NEEDS, RANK, guesses, lacks_a_column
from catchment.model.catalogue import text
from catchment.model.origin import cell_address
from catchment.model.schema import Column, Table


@dataclass(frozen=True)
class Header:
    """`row` is the header's row in the grid and `body` the first after it. Columns go by their position."""

    grid: Grid
    row: int
    body: int
    titles: Sequence[Cell]
    matches: dict[int, Match]
    """The columns to read."""
    ignored: list[int]
    """The user's own columns. Calculated ones and empty ones without a title are in neither."""
    names_are_ids: bool = False

    @property
    def line(self) -> int:
        return int(self.grid.lines[self.row]) if self.body else 1

    def locate(self, position: int) -> str:
        if self.grid.style == "sheet":
            return cell_address(self.grid.name, self.line, position + 1)
        return f"{self.grid.name}:{self.line}" if self.grid.style == "csv" else self.grid.name

    def label(self, column: Column) -> str:
        return column.header if self.grid.style == "sheet" else column.name


def is_blank(cells: Sequence[Cell]) -> bool:
    return cells.count("") == len(cells) or all(trim(cell) == "" for cell in cells)


def find_header(grid: Grid, table: Table, problems: ErrorCollector, told: Told | None = None) -> Header:
    """What the user has `told` goes before the schema's names, and those go before the words of the trade."""
    told = told or Told()
    found = find_titles(grid, table, told.columns)
    if told.columns and not any(meaning(title, table) or fold(title) in told.columns for title in found.titles):
        found = unknown_titles(grid)
    if grid.headers is None and table.name in NEEDS:
        found = with_whole_postcodes(grid, found, table)
    matches = _matches(grid, found, table, told)
    by_name = table.name == "retailers" and _take_names_as_ids(grid, found, table, matches)
    header = Header(grid, found.row, found.body, found.titles, {}, [], by_name)
    rivals: dict[str, list[tuple[int, Match]]] = {}
    for position, title in enumerate(found.titles):
        if (match := matches.get(position)) and (
            fold(title) in told.columns or not is_own_column(title, match, found.titles, table)
        ):
            if not match.column.computed:
                rivals.setdefault(match.column.name, []).append((position, match))
        elif title != "" or not is_blank(grid.columns[position][found.body :]):
            header.ignored.append(position)
    for candidates in rivals.values():
        _choose(header, candidates, problems)
    header.ignored.sort()
    return header


def _matches(grid: Grid, found: Titles, table: Table, told: Told) -> dict[int, Match]:
    """The words of the trade are tried only where a column is lacking, so they never take over a user's own."""
    said = told.by_position(found.titles)
    titles = ["" if position in said else title for position, title in enumerate(found.titles)]
    known = {position: match for position, title in enumerate(titles) if (match := recognise(title, table.columns))}
    known |= {position: match for position, match in said.items() if match}
    usable = {position: match for position, match in known.items() if match.scale is not None}
    if grid.style == "json" or not lacks_a_column(table, {*(m.column.name for m in usable.values()), *told.elsewhere}):
        return known
    known |= guesses(titles[:WIDEST], usable, table)
    if known and table.name != "shelves":
        free = [at for at in range(len(titles[:WIDEST])) if at not in known and at not in said]
        coded = [at for at in free if holds_postcodes(grid.columns[at], found.body)]
        if len(coded) == 1 and not any(m.column.name == "postcode" for m in known.values()):
            known[coded[0]] = Match(table["postcode"], RANK)
    return known


def _take_names_as_ids(grid: Grid, found: Titles, table: Table, matches: dict[int, Match]) -> bool:
    """In a list of shops without ids, and without a column that is probably meant to hold them."""

    def filled(name: str) -> list[int]:
        own = (at for at, match in matches.items() if match.column.name == name)
        return [at for at in own if not is_blank(grid.columns[at][found.body :])]

    if filled("retailer_id") or not (names := filled("name")):
        return False
    ids = {fold(title): title for title in ("retailer_id", *table["retailer_id"].titles, "winkelnummer")}
    others = [fold(title) for at, title in enumerate(found.titles[:WIDEST]) if at not in matches]
    if any(get_close_matches(title, ids, 1, 0.8) for title in others):
        return False
    matches[names[0]] = Match(table["retailer_id"], matches[names[0]].rank)
    return True


def report_guesses(header: Header, problems: ErrorCollector) -> None:
    """Say how the headers in other words were read."""
    guessed = {at: match for at, match in sorted(header.matches.items()) if RANK <= match.rank <= RANK + 1}
    if guessed:
        pairs = [
            text("input.read_as", title=shown(header.titles[at]), column=match.column.header)
            for at, match in guessed.items()
        ]
        problems.warn("columns_read_as", header.locate(min(guessed)), pairs=", ".join(pairs))


def _choose(header: Header, candidates: list[tuple[int, Match]], problems: ErrorCollector) -> None:
    """Of several headers for one column, a filled one goes before an empty one, and then the most telling."""
    cells = {position: header.grid.columns[position] for position, _ in candidates}
    if len(candidates) > 1:
        filled = [each for each in candidates if not is_blank(cells[each[0]][header.body :])]
        candidates = sorted(filled or candidates[:1], key=lambda each: each[1].rank)
    position, match = candidates[0]
    title = shown(header.titles[position])
    if match.scale is None:
        problems.error("unknown_unit", header.locate(position), column=title, unit=match.column.unit)
    header.matches[position] = match
    for other, rival in candidates[1:]:
        if rival.rank == match.rank and cells[other][header.body :] != cells[position][header.body :]:
            problems.error("duplicate_column", header.locate(other), column=shown(header.titles[other]), other=title)
        else:
            header.ignored.append(other)


def suggestions(header: Header, table: Table) -> dict[int, Column]:
    """For each ignored column that nearly has the name of a column that is absent or empty, that column."""
    if not header.ignored:
        return {}
    present = {
        m.column.name for at, m in header.matches.items() if not is_blank(header.grid.columns[at][header.body :])
    }
    absent = tuple(column for column in table.columns if column.name not in present and not column.computed)
    known = {name: match.column.name for name, match in spellings(table.columns).items() if match.column in absent}
    unknown = [at for at in header.ignored[:WIDEST] if fold(header.titles[at]) not in known]
    near = {position: closest(header.titles[position], known) for position in unknown}
    return {position: table[name] for position, name in near.items() if name}


def report_ignored(header: Header, meant: Mapping[int, Column], problems: ErrorCollector) -> None:
    for position in header.ignored:
        title = header.titles[position]
        if title == "" or isinstance(title, Fault):
            problems.warn("ignored_column.untitled", header.locate(position), number=position + 1)
        else:
            suggestion = header.label(meant[position]) if position in meant else None
            problems.warn("ignored_column", header.locate(position), column=shown(title), hint=hint(suggestion))
