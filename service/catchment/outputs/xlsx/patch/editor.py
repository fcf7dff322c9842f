"""Setting cells in one of their sheets, and giving a list in it more columns or rows."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from functools import cache, partial
from typing import Any

from catchment.model.origin import SHEET_ROWS, cell_address, column_letters
from catchment.outputs.xlsx.cells import CellWriter
from catchment.outputs.xlsx.patch import excel_tables
from catchment.outputs.xlsx.patch.book import Book
from catchment.outputs.xlsx.patch.insertion import insert_rows
from catchment.outputs.xlsx.patch.markup import Element, Unpatchable, find, find_all, prefixed, rewrite
from catchment.outputs.xlsx.patch.references import Area, Insertion, copied
from catchment.outputs.xlsx.patch.style_sheet import date_style
from catchment.outputs.xlsx.patch.worksheet import Worksheet, as_value
from catchment.outputs.xlsx.sheet import Formula

Cells = Mapping[tuple[int, int], Any]
"""Values by row and column, from 1. None empties a cell."""
_FILTER_NAME = "_xlnm._FilterDatabase"


class SheetEditor:
    """Nothing reaches the workbook until `save`. `lost_formulas` has the cells whose formula gave way to a value."""

    def __init__(self, book: Book, name: str) -> None:
        self._book, self._tab = book, book.tab(name)
        self._sheet = Worksheet(book.package.read(self._tab.part))
        self._writer = CellWriter(lambda style: 0, inline=True, day_zero=book.day_zero)
        self._date_style = cache(partial(date_style, book))
        self.lost_formulas: list[str] = []

    def save(self) -> None:
        self._book.package.write(self._tab.part, str(self._sheet))
        self._book.changed = True
        if self.lost_formulas:
            self._book.forget_calculation_order()

    def holds_number(self, row: int, column: int) -> bool:
        cell = self._sheet.cell(row, column)
        return bool(cell and _is_filled(cell) and cell.get("t", "n") == "n")

    def set(self, cells: Cells) -> None:
        """Text stays text, whatever it looks like."""
        self._unmerge(cells.keys())
        self._free_from_formulas(cells.keys())
        styles = {column: self._sheet.column_style(column) for column in {column for _, column in cells}}
        for (row, column), value in cells.items():
            if value is None and not self._sheet.has(row, column):
                continue
            old = self._sheet.put(row, column, self._writer.content(value), styles[column])
            if f"<{self._sheet.prefix}f" in old:
                self.lost_formulas.append(cell_address(self._tab.name, row, column))
            if isinstance(value, date):
                self._sheet.change_cell(row, column, lambda cell: cell.having(s=self._date_style(cell.get("s", "0"))))
        if cells:
            self._sheet.reach(max(row for row, _ in cells), max(styles))

    def store(self, results: Cells) -> None:
        """Gives cells that have a formula the value that it comes to, for programs that do not calculate."""
        for (row, column), value in results.items():
            cell = self._sheet.cell(row, column)
            if cell and (formula := find(cell.body, "f")):
                stored = prefixed(f"<v>{'' if value is None else value}</v>", cell.prefix)
                self._sheet.replace(
                    row, column, cell.having(t="str" if value is None else None).holding(f"{formula}{stored}")
                )

    def _unmerge(self, places: Collection[tuple[int, int]]) -> None:
        """A merged cell speaks for all its rows, so each gets its value before one of them gets another."""

        def split(merged: Element) -> Element | None:
            area = Area.of(merged.get("ref"))
            rows = [row for row in range(area.top, area.bottom + 1) if row in self._sheet.rows]
            if not any((row, column) in places for row in rows for column in range(area.left, area.right + 1)):
                return merged
            first = as_value(self._sheet.cell(area.top, area.left) or Element(self._sheet.prefix, "c"))
            for row in rows[1:]:
                self._sheet.replace(row, area.left, first.having(r=f"{column_letters(area.left)}{row}"))
            return None

        def remaining(old: Element) -> Element | None:
            body = rewrite(old.body, "mergeCell", split)
            count = len(find_all(body, "mergeCell"))
            return old if body == old.body else old.holding(body).having(count=count) if count else None

        self._sheet.tail = rewrite(self._sheet.tail, "mergeCells", remaining)

    def _free_from_formulas(self, places: Collection[tuple[int, int]]) -> None:
        """Other cells may lean on a cell's formula. Part of an array cannot change, so all of it becomes values."""
        self._sheet.unshare(lambda row, column, formula: (row, column) in places)
        for row, column, formula in list(self._sheet.formulas("array")):
            area = Area.of(formula.get("ref"))
            if any(area.holds(*place) for place in places):
                self._sheet.drop_formula(row, column)
                self.lost_formulas.append(cell_address(self._tab.name, row, column))

    def _table_at(self, row: int, column: int) -> tuple[str, str]:
        """The name and the content of the Excel table that has this cell, or else empty texts."""
        package = self._book.package
        tables = ((part, package.read(part)) for part in package.linked(self._tab.part, "table"))
        return next((each for each in tables if excel_tables.area_of(each[1]).holds(row, column)), ("", ""))

    def add_column(self, header: str, of: Area, free: int) -> int:
        """A column for the list `of`, whose top row is its header: next to its Excel table, or else at `free`."""
        part, table = self._table_at(of.top, of.left)
        column = free
        if table:
            area = excel_tables.area_of(table)
            beside = (self._sheet.cell(row, area.right + 1) for row in range(area.top, area.bottom + 1))
            if not any(cell and _is_filled(cell) for cell in beside):
                column, taken = (
                    area.right + 1,
                    {text.casefold() for text in self._book.texts(self._tab.name, of.top).values()},
                )
                header += " (Catchment)" if header.casefold() in taken else ""
                self._book.package.write(part, excel_tables.with_column(table, header))
        neighbour = self._sheet.cell(of.top, of.right)
        self._sheet.put(of.top, column, "", neighbour.get("s") if neighbour else "")
        self.set({(of.top, column): header})
        self._widen(column, len(header) + 4)
        self._stretch_filter(of, right=column)
        return column

    def _widen(self, column: int, width: int) -> None:
        """Unless they gave the column a width."""
        sheet, new = self._sheet, f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>'
        spans = find_all(sheet.head, "col")
        if not spans:
            sheet.head = rewrite(sheet.head, "cols", lambda _: None) + prefixed(f"<cols>{new}</cols>", sheet.prefix)
        elif all(int(span.get("max")) < column for span in spans):
            sheet.head = rewrite(sheet.head, "cols", lambda old: old.holding(old.body + prefixed(new, old.prefix)))

    def _stretch_filter(self, of: Area, *, right: int = 0, bottom: int = 0) -> None:
        """Sorting by a filter would otherwise leave the new cells behind."""
        found = find(self._sheet.tail, "autoFilter")
        if found and found.get("ref") and Area.of(found.get("ref")).holds(of.top, of.left):
            self._sheet.tail = excel_tables.resized(self._sheet.tail, "autoFilter", right=right, bottom=bottom)
            area = Area.of(find_all(self._sheet.tail, "autoFilter")[0].get("ref"))
            cells = f"${column_letters(area.left)}${area.top}:${column_letters(area.right)}${area.bottom}"

            def named(old: Element) -> Element:
                is_ours = (old.get("name"), old.get("localSheetId")) == (_FILTER_NAME, str(self._tab.index))
                return old.holding(f"{old.body.rpartition('!')[0]}!{cells}") if is_ours else old

            self._book.xml = rewrite(self._book.xml, "definedName", named)

    def add_rows(self, count: int, of: Area) -> range:
        """Empty rows under the list `of`, styled like its last one. Totals and notes below it move down."""
        new = range(of.bottom + 1, of.bottom + 1 + count)
        part, table = self._table_at(of.top, of.left)
        span = replace(excel_tables.area_of(table), bottom=of.bottom) if table else of
        below = [row for row in self._sheet.rows if row > of.bottom and self._is_in_use(row, span)]
        if max([of.bottom, *below]) + count > SHEET_ROWS:
            raise Unpatchable(self._tab.name)
        if below or (table and excel_tables.last_data_row(table) < excel_tables.area_of(table).bottom):
            insert_rows(self._book, self._tab, self._sheet, Insertion(self._tab.name, of.bottom, count))
        for column, above in self._sheet.cells(of.bottom).items() if of.bottom > of.top else ():
            for row in new if above.get("s") else ():
                if self._sheet.cell(row, column) is None:
                    self._sheet.put(row, column, "", above.get("s"))
        if table:
            self._grow_table(part, new)
        self._stretch_filter(of, bottom=new[-1])
        return new

    def _grow_table(self, part: str, new: range) -> None:
        table = excel_tables.with_rows(self._book.package.read(part), new[-1])
        self._book.package.write(part, table)
        first = f"A{excel_tables.area_of(table).top + 1}"
        for column, formula in excel_tables.calculated_columns(table).items():
            self.set({(row, column): Formula(copied(formula, first, f"A{row}")) for row in new})

    def _is_in_use(self, row: int, span: Area) -> bool:
        cells = self._sheet.cells(row).items()
        return any(_is_filled(cell) for column, cell in cells if span.left <= column <= span.right)


def _is_filled(cell: Element) -> bool:
    return any(found.body for found in find_all(cell.body, "v|f|t"))
