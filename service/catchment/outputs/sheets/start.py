"""The first sheet of the template: what to do, in a few lines."""

from collections.abc import Sequence
from dataclasses import replace

from catchment.model import schema
from catchment.model.notice import text
from catchment.model.origin import quoted_sheet
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import PLAIN, Cell, Formula, Sheet, Style

_Line = tuple[object, Style, str]
_USUAL = (schema.RETAILERS, schema.POSTCODES, schema.SETTINGS)


def _jump(table: schema.Table) -> _Line:
    link = Formula(f'HYPERLINK("#{quoted_sheet(table.sheet)}!A2","{table.sheet}")', table.sheet)
    return link, styles.LINK, text(f"start.{table.name}")


def _sections() -> dict[str, Sequence[_Line]]:
    legend = {"needed": styles.HEADER, "optional": styles.OPTIONAL_HEADER, "unread": styles.UNREAD_HEADER}
    return {
        "fill": [_jump(table) for table in _USUAL],
        "solve": [(text(f"start.{way}"), PLAIN, text(f"start.{way}.how")) for way in ("excel", "browser")],
        "more": [_jump(table) for table in schema.REGION_TABLES if table not in _USUAL],
        "headers": [(text(f"start.{kind}"), style, text(f"start.{kind}.means")) for kind, style in legend.items()],
    }


def start_sheet(note: str | None = None) -> Sheet:
    """`note` is the catalogue key of a line about this workbook's data."""
    cells = [Cell(1, 2, "Catchment", styles.TITLE), Cell(2, 2, text("start.purpose"))]
    if note:
        cells.append(Cell(3, 2, text(note), Style(colour=styles.AMBER, bold=True)))
    row = cells[-1].row
    for section, lines in _sections().items():
        row += 2
        cells += [Cell(row, 2, text(f"start.{section}"), styles.SECTION), Cell(row, 3, None, styles.SECTION)]
        for label, style, explanation in lines:
            row += 1
            cells += [
                Cell(row, 2, label, replace(style, align="left", indent=1)),
                Cell(row, 3, explanation, styles.WORDS),
            ]
    heights = dict.fromkeys(range(2, row + 1), 19) | {1: 36}
    return Sheet(text("sheet.start"), cells=tuple(cells), widths={1: 2, 2: 17, 3: 104}, heights=heights)
