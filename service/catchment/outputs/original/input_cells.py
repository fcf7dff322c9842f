"""Edits of input tables, made in the cells that those were read from, in the workbook's own units and language."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from catchment.model.catalogue import use_language
from catchment.model.notice import Notice, notice
from catchment.model.origin import Origin
from catchment.model.region import Region
from catchment.model.schema import REGION_TABLES, RETAILERS, Column, Table
from catchment.model.table_edit import TableEdit
from catchment.outputs.original.language import workbook_language
from catchment.outputs.sheets.input_table import input_sheet, yes_or_no
from catchment.outputs.xlsx.patch.book import Book
from catchment.outputs.xlsx.patch.editor import SheetEditor
from catchment.outputs.xlsx.patch.references import Area
from catchment.outputs.xlsx.patch.sheets import put_sheets

_TABLES = {table.name: table for table in REGION_TABLES}
_EXACT_DIGITS = 15


@dataclass(frozen=True)
class Written:
    """`shelves` says where the region's shelves stand afterwards. `notices` are about the writing itself."""

    shelves: Origin | None
    notices: tuple[Notice, ...]


class InputCells:
    """The input tables of `book`, which `origins` locate. `apply` keeps those up to date."""

    def __init__(self, book: Book, region: Region, origins: Mapping[str, Origin]) -> None:
        self._book, self._region, self.origins = book, region, dict(origins)
        self._lost_formulas: list[str] = []

    @property
    def notices(self) -> tuple[Notice, ...]:
        lost = self._lost_formulas
        return (notice("formula_replaced", location=lost[0], count=len(lost)),) if lost else ()

    def apply(self, edits: Iterable[TableEdit]) -> None:
        for edit in edits:
            if edit.table in self.origins and (edit.added or any(edit.cells.values())):
                self._change(_TABLES[edit.table], edit)
            elif edit.added:
                self._add_sheet(_TABLES[edit.table], edit)

    def refresh_space(self, only: Container[int] | None = None) -> None:
        """The template's formulas for each shop's space get the values that they have for the region."""
        region, origin = self._region, self.origins["retailers"]
        figures = {"surveyed_m3": region.surveyed_m3, "usable_m3": np.nan_to_num(region.usable_m3)}
        cells = {
            (row, at): None if np.isnan(value) else value
            for at, header in self._book.texts(origin.name, origin.header_row).items()
            for name, values in figures.items()
            if header in RETAILERS[name].titles
            for shop, (row, value) in enumerate(zip(origin.rows.tolist(), values.tolist(), strict=True))
            if only is None or shop in only
        }
        if cells:
            sheet = SheetEditor(self._book, origin.name)
            sheet.store(cells)
            sheet.save()

    @cached_property
    def _language(self) -> str:
        origins = [self.origins[name] for name in ("retailers", "postcodes")]
        headers = (self._book.texts(origin.name, origin.header_row).values() for origin in origins)
        return workbook_language(
            [*(origin.name for origin in self.origins.values()), *(h for row in headers for h in row)]
        )

    @cached_property
    def _numeric_ids(self) -> dict[str, int]:
        """Ids that their list of shops holds as numbers. Written as text, their lookups would not find them."""
        origin = self.origins["retailers"]
        column = origin.columns.get("retailer_id")
        rows = zip(self._region.retailers.ids, origin.rows.tolist(), strict=False)
        plain = [(each, row) for each, row in rows if each.isascii() and each.isdigit() and len(each) <= _EXACT_DIGITS]
        if not column or not plain:
            return {}
        shops = SheetEditor(self._book, origin.name)
        return {each: int(each) for each, row in plain if each == str(int(each)) and shops.holds_number(row, column)}

    def _value(self, value: Any, column: Column, scale: float = 1) -> Any:
        if value is None or value == "":
            return None
        if isinstance(value, bool | Column):
            with use_language(self._language):
                return value.header if isinstance(value, Column) else yes_or_no(value)
        if column.kind == "id":
            return self._numeric_ids.get(value, value)
        return float(f"{value / scale:.12g}") if isinstance(value, int | float) and scale != 1 else value

    def _change(self, table: Table, edit: TableEdit) -> None:
        sheet, first_new = SheetEditor(self._book, self.origins[table.name].name), len(self.origins[table.name].rows)
        wanted = {name: dict(cells) for name, cells in edit.cells.items()}
        for row, values in enumerate(edit.added, first_new):
            for name, value in values.items():
                wanted.setdefault(name, {})[row] = value
        origin = self.origins[table.name]
        for name, cells in wanted.items():
            if name not in origin.columns and any(value not in (None, "") for value in cells.values()):
                origin = self._with_column(sheet, origin, table[name])
        if edit.added:
            origin = replace(origin, rows=np.append(origin.rows, sheet.add_rows(len(edit.added), _area(origin))))
        lines = list(zip(*(each.tolist() for each in origin.every_row()), strict=True))
        placed: dict[tuple[int, int], Any] = {}
        for name in wanted.keys() & origin.columns.keys():
            column, at, scale = table[name], origin.columns[name], origin.scales.get(name, 1)
            new = {row: self._value(value, column, scale) for row, value in wanted[name].items()}
            placed |= {(line, at): new[row] for line, row in lines if row in new}
        sheet.set(dict(sorted(placed.items())))
        sheet.save()
        self.origins[table.name] = origin
        self._lost_formulas += sheet.lost_formulas

    def _with_column(self, sheet: SheetEditor, origin: Origin, column: Column) -> Origin:
        with use_language(self._language):
            at = sheet.add_column(column.header, _area(origin), origin.width + 1)
        return replace(origin, columns={**origin.columns, column.name: at}, width=max(origin.width, at))

    def _add_sheet(self, table: Table, edit: TableEdit) -> None:
        """A sheet of theirs that has the table's name and yet was not read is blank, and is used."""
        names = {name.casefold() for name in (*table.titles, *table.aliases)}
        blank = next(
            (tab for tab in self._book.tabs if tab.name.casefold() in names and self._book.is_blank(tab)), None
        )
        values = {c.name: [self._value(row.get(c.name), c) for row in edit.added] for c in table.columns}
        with use_language(self._language):
            sheet = input_sheet(table, values)
            put_sheets(self._book, [(replace(sheet, name=blank.name) if blank else sheet, blank)])
        columns = {column.name: number for number, column in enumerate(table.columns, 1)}
        name = (blank or self._book.tabs[-1]).name
        self.origins[table.name] = Origin("sheet", name, 1, np.arange(len(edit.added)) + 2, columns, len(columns))


def _area(origin: Origin) -> Area:
    columns = origin.columns.values()
    return Area(
        min(columns), origin.header_row, max(columns), int(origin.every_row()[0].max(initial=origin.header_row))
    )
