"""The cells of one of their sheets. Rows stay the text that they were until a cell in them is set."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from xml.sax.saxutils import escape

from openpyxl.utils.cell import column_index_from_string

from catchment.model.origin import column_letters
from catchment.outputs.xlsx.patch.markup import Element, Unpatchable, find, find_all, prefixed, rewrite, root_prefix
from catchment.outputs.xlsx.patch.references import Area, copied

_STYLE = re.compile(r"""\ss\s*=\s*["'](\d+)""")
_SPANS = re.compile(r"""\sspans\s*=\s*["'][^"']*["']""")
_letters = cache(column_letters)


def column_of(address: str) -> int:
    return column_index_from_string(address.rstrip("0123456789"))


class Worksheet:
    """`head` and `tail` are the markup around the `rows`. Every row and cell has its address as its first attribute."""

    def __init__(self, xml: str) -> None:
        self.prefix = prefix = root_prefix(xml)
        opening = re.search(rf"<{prefix}sheetData\s*(/?)>", xml)
        if not opening:
            raise Unpatchable
        end = opening.end() if opening[1] else xml.rindex(f"</{prefix}sheetData")
        self.head, body = xml[: opening.start()], xml[opening.end() : end]
        self.tail = xml[end:] if opening[1] else xml[end:].partition(">")[2]
        if re.search(rf'<{prefix}(?:row|c)(?=[\s/>])(?! r=")', body):
            body = _addressed(body)
        starts = [(found.start(), int(found[1])) for found in re.finditer(rf'<{prefix}row r="(\d+)"', body)]
        self.rows = {row: body[start:end].rstrip() for (start, row), (end, _) in pairwise([*starts, (len(body), 0)])}
        self._cell_start, self._row_end = f'<{prefix}c r="', f"</{prefix}row>"

    def __str__(self) -> str:
        rows = "".join(self.rows[number] for number in sorted(self.rows))
        return f"{self.head}<{self.prefix}sheetData>{rows}</{self.prefix}sheetData>{self.tail}"

    def cells(self, row: int) -> dict[int, Element]:
        return {column_of(cell.get("r")): cell for cell in find_all(self.rows.get(row, ""), "c")}

    def cell(self, row: int, column: int) -> Element | None:
        xml, start, end = self._place(row, column)
        return find(xml[start:end], "c")

    def has(self, row: int, column: int) -> bool:
        return f'{self._cell_start}{_letters(column)}{row}"' in self.rows.get(row, "")

    def replace(self, row: int, column: int, cell: Element) -> None:
        xml, start, end = self._place(row, column)
        self.rows[row] = f"{xml[:start]}{cell}{xml[end:]}"

    def put(self, row: int, column: int, content: str, style: str = "") -> str:
        """Sets a cell, and gives its old markup. `content` is what follows the style, as `CellWriter` spells it.

        A cell that was there keeps its own style.
        """
        xml, start, end = self._place(row, column)
        old = xml[start:end]
        if old:
            style = found[1] if (found := _STYLE.search(old, 0, old.index(">"))) else ""
        styled = f' s="{style}"' if style else ""
        new = prefixed(f'<c r="{_letters(column)}{row}"{styled}{content or "/>"}', self.prefix)
        before = xml[:start] if old or "spans" not in xml else _SPANS.sub("", xml[:start], 1)
        self.rows[row] = before + new + xml[end:]
        return old

    def _place(self, row: int, column: int) -> tuple[str, int, int]:
        """The row's markup, and the stretch of it that the cell takes or would take. It searches from the right."""
        xml = self.rows.get(row) or f'<{self.prefix}row r="{row}"/>'
        if (end := xml.rfind(self._row_end)) < 0:
            xml = f"{xml[: xml.rindex('/>')]}>{self._row_end}"
            end = len(xml) - len(self._row_end)
        while (start := xml.rfind(self._cell_start, 0, end)) >= 0:
            at = start + len(self._cell_start)
            if (found := column_of(xml[at : xml.index('"', at)])) <= column:
                return xml, start if found == column else end, end
            end = start
        return xml, end, end

    def column_style(self, column: int) -> str:
        spans = find_all(self.head, "col")
        return next((each.get("style") for each in spans if int(each.get("min")) <= column <= int(each.get("max"))), "")

    def formulas(self, containing: str) -> Iterator[tuple[int, int, Element]]:
        """The row, the column and the `f` element of the formulas of one type."""
        for row in [row for row, xml in self.rows.items() if containing in xml]:
            for column, cell in self.cells(row).items():
                if (formula := find(cell.body, "f")) and formula.get("t") == containing:
                    yield row, column, formula

    def change_cell(self, row: int, column: int, change: Callable[[Element], Element]) -> None:
        xml, start, end = self._place(row, column)
        self.rows[row] = xml[:start] + rewrite(xml[start:end], "c", change) + xml[end:]

    def unshare(self, wanted: Callable[[int, int, str], bool]) -> None:
        """Gives each cell its own formula, in the groups whose first cell is `wanted` by row, column and formula."""
        shared = list(self.formulas("shared"))
        firsts = {
            formula.get("si"): (formula.text, f"{column_letters(column)}{row}")
            for row, column, formula in shared
            if formula.body and wanted(row, column, formula.text)
        }
        for row, column, formula in shared:
            if first := firsts.get(formula.get("si")):
                text = copied(*first, f"{column_letters(column)}{row}")
                own = formula.having(t=None, si=None, ref=None).holding(escape(text))
                self.change_cell(row, column, _with_formula(own))

    def drop_formula(self, row: int, column: int) -> None:
        """The cell keeps the value that it showed."""
        self.change_cell(row, column, as_value)

    def reach(self, row: int, column: int) -> None:
        """Makes the sheet's declared size take in this cell. Some readers stop where that ends."""

        def wider(old: Element) -> Element:
            area = Area.of(old.get("ref") or "A1")
            if row <= area.bottom and column <= area.right:
                return old
            return old.having(ref=Area(area.left, area.top, max(area.right, column), max(area.bottom, row)))

        self.head = rewrite(self.head, "dimension", wider)


def _with_formula(formula: Element | None) -> Callable[[Element], Element]:
    return lambda cell: cell.holding(rewrite(cell.body, "f", lambda _: formula))


def as_value(cell: Element) -> Element:
    return _with_formula(None)(cell).having(cm=None)


def _addressed(body: str) -> str:
    """Addresses are optional: a row or a cell without one follows the one before."""
    row = column = 0

    def first(old: Element, address: object) -> Element:
        return Element(old.prefix, old.name, f' r="{address}"{old.having(r=None).attributes}', old.body)

    def cell(old: Element) -> Element:
        nonlocal column
        column = column_of(old.get("r")) if old.get("r") else column + 1
        return first(old, f"{column_letters(column)}{row}")

    def line(old: Element) -> Element:
        nonlocal row, column
        row, column = int(old.get("r") or row + 1), 0
        return first(old, row).holding(rewrite(old.body, "c", cell))

    return rewrite(body, "row", line)
