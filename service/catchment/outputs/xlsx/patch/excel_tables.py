"""Excel tables and filters, which must take in the rows and columns that their list gains."""

from dataclasses import replace

from catchment.outputs.xlsx.patch.markup import Element, find, find_all, prefixed, rewrite
from catchment.outputs.xlsx.patch.references import Area


def area_of(table: str) -> Area:
    return Area.of(_root(table).get("ref"))


def last_data_row(table: str) -> int:
    return area_of(table).bottom - int(_root(table).get("totalsRowCount", "0"))


def _root(table: str) -> Element:
    return find_all(table, "table")[0]


def calculated_columns(table: str) -> dict[int, str]:
    """The formula that a new row gets, by column of the sheet."""
    columns = enumerate(find_all(table, "tableColumn"), area_of(table).left)
    return {at: found.text for at, column in columns if (found := find(column.body, "calculatedColumnFormula"))}


def resized(xml: str, name: str, *, right: int = 0, bottom: int = 0) -> str:
    """The first element of this name, with its range stretched at least so far."""

    def change(old: Element) -> Element:
        area = Area.of(old.get("ref"))
        new = replace(area, right=max(area.right, right), bottom=max(area.bottom, bottom))
        return old if new == area else old.having(ref=new)

    return rewrite(xml, name, change, 1)


def with_rows(table: str, last: int) -> str:
    """With data down to row `last`. A totals row has been moved below that already."""
    return resized(resized(table, "table", bottom=last), "autoFilter", bottom=last)


def with_column(table: str, header: str) -> str:
    """Excel wants the column's name to be the very text of its header cell."""
    right, columns = area_of(table).right + 1, find_all(table, "tableColumn")
    column = Element("", "tableColumn").having(id=max(int(each.get("id")) for each in columns) + 1, name=header)
    table = rewrite(
        table,
        "tableColumns",
        lambda old: old.having(count=len(columns) + 1).holding(old.body + prefixed(str(column), old.prefix)),
    )
    return resized(resized(table, "table", right=right), "autoFilter", right=right)
