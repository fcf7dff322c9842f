"""Which sheet, file or JSON key holds which table."""

import re
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, takewhile

from catchment.inputs.error_collector import ErrorCollector, listed, refusal, shown
from catchment.inputs.grid import Grid, Part, sheet_grid
from catchment.inputs.names import closest, fold
from catchment.inputs.tables.answers import LEFT_OUT
from catchment.inputs.tables.by_headers import MOST_LISTS, loaded, says_nothing, shop_words, table_of
from catchment.inputs.tables.headers import is_blank
from catchment.inputs.tables.own_sheets import is_notes
from catchment.model.catalogue import DEFAULT_LANGUAGE, catalogue
from catchment.model.history import HISTORY_TABLES
from catchment.model.origin import SHEET_ROWS, cell_address
from catchment.model.schema import OUTPUT_SHEETS, REGION_TABLES, WHICH_COLUMN, Table, output_sheet_names

_MOST_COMPARED = 200
_OUR_SUFFIX = re.compile(r" (?:[2-9]|\(Catchment(?: \d+)?\))$")
_BESIDE_THEIRS = re.compile(r" \(Catchment(?: \d+)?\)$")


def _names(tables: Sequence[Table]) -> dict[str, str]:
    """Every folded name of these tables, with the table that it stands for."""
    aliases = {fold(alias): table.name for table in tables for alias in table.aliases}
    return aliases | {fold(name): table.name for table in tables for name in table.titles}


def _our_names() -> set[str]:
    """The folded name of each sheet that Catchment reads or writes."""
    history = (title for table in HISTORY_TABLES for title in table.titles)
    return {*map(fold, (*output_sheet_names(), *history)), *_names((*REGION_TABLES, WHICH_COLUMN))}


def told_apart(parts: list[Part]) -> list[Part]:
    """Sheets of the same name in several files get the file's name before theirs, as Excel writes it."""
    times = Counter(part.name.casefold() for part in parts)
    return [_with_file_name(part) if part.file and times[part.name.casefold()] > 1 else part for part in parts]


def _with_file_name(part: Part) -> Part:
    name = f"[{part.file}]{part.name}"
    title = part.name if fold(part.name) in _our_names() else part.file_title
    return replace(part, name=name, file_title=title, load=lambda: replace(part.load(), name=name))


def named_table(part: Part, tables: Sequence[Table]) -> Table | None:
    known = _names(tables)
    name = known.get(fold(part.name)) or known.get(fold(part.file_title))
    return next((table for table in tables if table.name == name), None)


def is_ours(part: Part) -> bool:
    return _is_ours(part, _our_names(), output_sheet_names())


def assign_parts(
    parts: list[Part], tables: Sequence[Table], problems: ErrorCollector, told: Mapping[str, str] | None = None
) -> dict[str, Part]:
    """The part for each table that the source has. Catchment's other sheets are passed over without a word.

    `told` has the table of a part, by its name, where the user has said so.
    """
    known, by_name = _names(tables), {table.name: table for table in tables}
    rivals: dict[str, list[Part]] = {}
    others = []
    ours, outputs = _our_names(), output_sheet_names()
    parts = _without_results(parts, known)
    for part in parts:
        said, name = (told or {}).get(part.name), known.get(fold(part.name)) or known.get(fold(part.file_title))
        name = name or said if said == LEFT_OUT else said or name
        if name in by_name:
            rivals.setdefault(name, []).append(part)
        elif not name and not _is_ours(part, ours, outputs):
            others.append(part)
    needed = [table for table in tables if table.required or len(tables) == 1]
    if {"retailers", "postcodes"} <= by_name.keys():
        _add_by_headers(rivals, others, tables, problems, several=any(part.file for part in parts))
        if absent := [table for table in needed if table.name not in rivals]:
            _add_by_headers(rivals, _named_like_results(parts), absent, problems, several=True)
    found = {name: _choose(candidates, by_name[name], others, problems) for name, candidates in rivals.items()}
    found = {name: _with_sequels(part, others, problems) for name, part in found.items()}
    lone = parts if len(parts) == 1 else others
    if len(needed) == 1 and not found and len(lone) == 1:
        return {needed[0].name: lone[0]}
    if len(needed) > 1 and len(parts) == 1 and parts[0].is_text:
        raise refusal("not_a_workbook.text", parts[0].name if parts[0].file_title else None)
    _report_rest([table for table in tables if table.name not in found], others, known, problems)
    return found


def _add_by_headers(
    rivals: dict[str, list[Part]], others: list[Part], tables: Sequence[Table], problems: ErrorCollector, several: bool
) -> None:
    """Only among plain lists: in a workbook that has its tables by name, every other sheet is the user's own."""
    if not several and {"retailers", "postcodes"} <= rivals.keys():
        return
    absent = [table for table in tables if table.name not in rivals]
    found: dict[Table, list[Part]] = {}
    grids = [(part, grid) for part in others[:MOST_LISTS] if (grid := loaded(part))]
    words = shop_words(grid for _, grid in grids)
    for part, grid in grids:
        if all(map(is_blank, grid.columns)):
            others.remove(part)
        elif table := table_of(grid, absent, words, optional_too=says_nothing(part)):
            found.setdefault(table, []).append(replace(part, load=partial(replace, grid)))
            others.remove(part)
    for table, parts in found.items():
        near = [part for part in parts if closest(part.file_title or part.name, _names([table]))]
        rivals[table.name] = near or parts
        others += [part for part in parts if part not in rivals[table.name]]
        problems.warn("table_by_headers", name=shown(rivals[table.name][0].name), table=table.sheet)


def _named_like_results(parts: list[Part]) -> list[Part]:
    """Indeling or Bezetting is a natural name for a list of one's own."""
    english = {catalogue(DEFAULT_LANGUAGE)[f"sheet.{name}"] for name in OUTPUT_SHEETS}
    return [part for part in parts if part.name in output_sheet_names() - english]


def _without_results(parts: list[Part], known: dict[str, str]) -> list[Part]:
    """A result sheet is never input. Where a result is asked for, ours goes before a sheet of theirs of that name."""
    outputs = output_sheet_names()
    named = (replace(part, name=_BESIDE_THEIRS.sub("", part.name)) for part in parts if part.is_result)
    wanted = {known[fold(part.name)]: part for part in named if part.name in outputs and fold(part.name) in known}
    sequels = {f"{part.name} {page}" for part in wanted.values() for page in range(2, 10)}
    theirs = [part for part in parts if not part.is_result and known.get(fold(part.name)) not in wanted]
    return [*wanted.values(), *(part for part in parts if part.is_result and part.name in sequels), *theirs]


def _is_ours(part: Part, ours: set[str], outputs: set[str]) -> bool:
    output = _OUR_SUFFIX.sub("", part.name) in outputs
    return output or bool({fold(part.name), fold(part.file_title)} & ours) or part.name.startswith("_")


def _with_sequels(first: Part, others: list[Part], problems: ErrorCollector) -> Part:
    """A table that fills its sheet goes on in "Distances 2" and so on, each with the same header."""
    by_name = {part.name: part for part in others}
    sequels = [by_name[name] for name in takewhile(by_name.__contains__, (f"{first.name} {n}" for n in count(2)))]
    others[:] = [part for part in others if part not in sequels]

    def load() -> Grid:
        grid = first.load()
        for filled, sequel in enumerate(sequels, 1):
            if grid.style == "sheet" and len(grid.lines) == filled * SHEET_ROWS:
                grid = _continued(grid, sequel.load())
            else:
                problems.warn("ignored_table", names=shown(sequel.name))
        return grid

    return replace(first, load=load)


def _continued(grid: Grid, sequel: Grid) -> Grid:
    """The sequel's header becomes an empty row, so that row numbers run on as `Origin` expects."""
    if [cells[:1] for cells in grid.columns] != [cells[:1] for cells in sequel.columns]:
        raise refusal("duplicate_table.sequel", cell_address(sequel.name, 1, 1), name=sequel.name, other=grid.name)
    joined = [[*cells, "", *more[1:]] for cells, more in zip(grid.columns, sequel.columns, strict=True)]
    return sheet_grid(grid.name, joined)


def _choose(candidates: list[Part], table: Table, others: list[Part], problems: ErrorCollector) -> Part:
    """The table's own name goes before an alias: a sheet called Demand may be the user's workings for Postcodes."""
    own = set(map(fold, table.titles))
    best = [part for part in candidates if {fold(part.name), fold(part.file_title)} & own] or candidates
    others += [part for part in candidates if part not in best]
    for part in best[1:]:
        problems.error("duplicate_table", shown(part.name), name=shown(part.name), other=shown(best[0].name))
    return best[0]


def _report_rest(absent: list[Table], others: list[Part], taken: Container[str], problems: ErrorCollector) -> None:
    known = _names(absent)
    meant = {part.name: closest(part.file_title or part.name, known) for part in others[:_MOST_COMPARED]}
    for table in absent:
        near = [shown(name) for name, guess in meant.items() if guess == table.name]
        if table.required and near:
            problems.error("missing_table.near", near[0], table=table.sheet, name=near[0])
        elif table.required:
            problems.error("missing_table", table.name, table=table.sheet, key=table.name)
        elif near:
            problems.warn("ignored_table.near", near[0], table=table.sheet, name=listed(near))
    unrelated = [part for part in others if not meant.get(part.name)]
    notes = {part.name for part in unrelated[:MOST_LISTS] if fold(part.name) not in taken and is_notes(part)}
    if names := [part.name for part in unrelated if part.name not in notes]:
        problems.warn("ignored_table", names=listed(names))
