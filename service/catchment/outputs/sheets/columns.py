"""How the columns of result sheets look. Their headers and help are `column.<name>` in the catalogue."""

from dataclasses import replace

from catchment.model.catalogue import choice_text, text
from catchment.model.report import NEARLY_FULL
from catchment.outputs.columnar import Columns
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Block, Field, Sheet, Style

Layout = dict[str, tuple[float, Style]]
"""A table's columns in order, each with its width and style."""

_PRINTED_ROWS = 40


def _number(format: str, width: float = 14) -> tuple[float, Style]:
    return width, Style(format=format, align="right")


CODE = (13, styles.WORDS)
SHORT = (9, styles.WORDS)
NAME = (28, styles.WORDS)
REASON = (120, styles.WORDS)
"""Not wrapped: Excel would measure every row of a long sheet on opening it."""
MESSAGE = (100, styles.SENTENCE)
CELL = (24, replace(styles.WORDS, wrap=True))
WHOLE = _number("0")
TENTHS = _number("0.0")
HUNDREDTHS = _number("0.00")
THOUSANDTHS = _number("0.000")
SIGNED = _number("+0;-0;0")
SIGNED_TENTHS = _number("+0.0;-0.0;0.0")
PERCENT = _number("0.0%")


def result_block(layout: Layout, table: Columns | None, row: int = 1, column: int = 1) -> Block:
    """Without a table, only the headers."""
    fields = []
    for name, (width, style) in layout.items():
        header, help = text(f"column.{name}", nearly_full=NEARLY_FULL).split(" | ")
        values = table[name.partition(".")[0]] if table else ()
        if name == "flow" and (both := choice_text("both")) != "both":
            values = [both if flow == "both" else flow for flow in values]
        wide = max(width, *(len(word) + 3 for word in header.split()))  # a header wraps, but not within a word
        fields.append(
            Field(header, values, wide, style, styles.header_over(style, styles.RESULT_HEADER, top=row == 1), help)
        )
    return Block(tuple(fields), row, column)


def position(layout: Layout, name: str) -> int:
    return list(layout).index(name)


def as_result(sheet: Sheet, *, empty: bool) -> Sheet:
    return replace(sheet, result=True, empty=empty, tab=styles.GREEN)


def top_printed(sheet: Sheet) -> Sheet:
    """For a list with a row per postcode, which would take a hundred pages. Also when empty: the add-in fills it."""
    return replace(sheet, printed_rows=_PRINTED_ROWS, footer=text("print.cut_off", count=_PRINTED_ROWS))
