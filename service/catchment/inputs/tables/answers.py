"""The table Which column, in which users say what the columns of their own lists mean."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.grid import Cell, Part
from catchment.inputs.names import Match, fold, recognise
from catchment.inputs.tables.rows import Rows
from catchment.inputs.units import factor
from catchment.model.catalogue import translations
from catchment.model.origin import column_letters
from catchment.model.schema import REGION_TABLES, Table

LEFT_OUT = "none"


@dataclass
class Told:
    """What was said of one list. `columns` goes by folded header or column letter; None is "not used"."""

    table: str | None = None
    columns: dict[str, Match | None] = field(default_factory=dict)
    elsewhere: tuple[str, ...] = ()
    """Columns that the list need not have, because another table stands in for them."""

    def by_position(self, titles: Sequence[Cell]) -> dict[int, Match | None]:
        names = [fold(title) for title in titles]
        found: dict[int, Match | None] = {}
        for at, name in enumerate(names):
            letter = column_letters(at + 1).lower()
            if name in self.columns and names.index(name) == at:
                found[at] = _in_unit_of(self.columns[name], titles[at])
            elif letter in self.columns and letter not in names:
                found[at] = _in_unit_of(self.columns[letter], titles[at])
        return found


def _in_unit_of(match: Match | None, title: Cell) -> Match | None:
    """A header that says litres or km is believed, whatever unit the answer has."""
    for word in re.findall(r"\w{2,}", str(title)) if match else ():
        if match and (scale := factor(word, match.column.unit)):
            return Match(match.column, match.rank, scale, word)
    return match


def read_answers(rows: Rows, parts: Sequence[Part], problems: ErrorCollector) -> Mapping[str, Told]:
    """By the name of the part. A row without a meaning is a question that is still open."""
    names = {fold(part.name.rpartition("]")[2]): part.name for part in parts} | {fold(p.name): p.name for p in parts}
    answers: dict[str, Told] = {}
    for row, (source, header, means) in enumerate(zip(rows["list"], rows["header"], rows["means"], strict=True)):
        if not (means and header and (name := names.get(fold(source)))):
            continue
        told = answers.setdefault(name, Told())
        if fold(means) in map(fold, translations("question.not_used")):
            told.columns[fold(header)] = None
        elif not (meant := _meant(means)):
            problems.error("bad_answer", rows.locate(row, "means"), value=shown(means))
        elif told.table not in (None, meant[0].name):
            problems.error("bad_answer.two_tables", rows.locate(row, "means"), name=shown(source))
        else:
            told.table, told.columns[fold(header)] = meant[0].name, meant[1]
    return answers


def told_tables(answers: Mapping[str, Told]) -> dict[str, str]:
    """By the name of the part. One of which several columns are not used, and none is, holds no table."""
    left_out = {name: LEFT_OUT for name, told in answers.items() if len(told.columns) > 1}
    return left_out | {name: told.table for name, told in answers.items() if told.table}


def _meant(means: str) -> tuple[Table, Match] | None:
    """From `Retailers: Capacity (m³)` or `retailers.capacity_m3`."""
    sheet, title = (*re.split("[:.]", means, maxsplit=1), "")[:2]
    table = next((table for table in REGION_TABLES if fold(sheet) in map(fold, (*table.titles, *table.aliases))), None)
    match = recognise(title, table.columns) if table else None
    if not table or not match or match.scale is None or match.column.computed:
        return None
    return table, Match(match.column, -1, match.scale, match.unit)
