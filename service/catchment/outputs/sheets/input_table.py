"""A sheet to fill in, for any table of the schema: headers with units, help, formats and validation."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from catchment.model.catalogue import choice_text
from catchment.model.notice import text
from catchment.model.region import Extra
from catchment.model.schema import Column, Table
from catchment.outputs.columnar import Columns, Values, plain
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Block, Field, Rule, Sheet, Style

_STYLES = {
    "id": styles.TEXT,
    "text": styles.TEXT,
    "postcode": styles.TEXT,
    "whole": Style(format="0"),
    "share": Style(format="0.0%"),
    "yes_no": Style(align="center"),
}
_NUMBER_FORMATS = {"m": "0", "m³": "0.00", "°": "0.00000"}
_FIRST_DAY = "36526"
"""1 January 2000, as Excel counts."""


def input_sheet(
    table: Table,
    values: Columns | None = None,
    *,
    own: Extra | None = None,
    retailer_list: str | None = None,
    without: Collection[str] = (),
    needed: Collection[str] = (),
) -> Sheet:
    """The table's columns but those in `without`, then the user's `own`.

    `retailer_list` is a range or a defined name that fills the drop-downs of retailer ids. Columns that are required,
    or `needed`, get dark headers.
    """
    fields = [
        _field(column, (values or {}).get(column.name, ()), retailer_list, column.required or column.name in needed)
        for column in table.columns
        if column.name not in without
    ]
    fields += [
        Field(header, cells, _width(header, cells), header_style=styles.UNREAD_HEADER, help=text("help.own_column"))
        for header, cells in (own or {}).items()
    ]
    return Sheet(table.sheet, (Block(tuple(fields)),), tab=styles.NAVY)


def yes_or_no(value: object) -> str | None:
    return None if value is None else text("word.yes" if value else "word.no")


def style_of(column: Column) -> Style:
    if column.kind in ("date", "moment"):
        return Style(format=text("locale.date_cell" if column.kind == "date" else "locale.moment_cell"))
    if column.name.startswith("volume"):
        return Style(format="0.0000")
    if column.name.startswith("parcels"):
        return Style(format="0.00")
    return _STYLES.get(column.kind) or Style(format=_NUMBER_FORMATS.get(column.unit, "General"))


def rule_for(column: Column) -> Rule | None:
    """What Excel can check while someone types. The reader checks it all again."""
    if column.kind == "yes_no":
        return _one_of((text("word.yes"), text("word.no")))
    if column.kind == "choice":
        return _one_of([choice_text(choice) for choice in column.choices])
    if column.kind == "postcode":
        return Rule("textLength", "4", "7", "between", text("rule.postcode"), "warning")
    if column.kind in ("date", "moment"):
        return Rule("date", _FIRST_DAY, operator="greaterThanOrEqual", message=text("rule.date"))
    if column.kind in ("number", "whole", "share") and column.minimum is not None and column.maximum is not None:
        return _in_range(column, column.minimum, column.maximum)
    return None


def _one_of(choices: Sequence[str]) -> Rule:
    """Only a warning, since the reader also takes `ja` or `x`."""
    listed = ",".join(choices)
    return Rule("list", f'"{listed}"', message=text("rule.choice", choices=", ".join(choices)), severity="warning")


def _in_range(column: Column, lowest: float, highest: float) -> Rule:
    if column.kind == "share":
        message = text("rule.share") if highest == 1 else text("rule.percentage", highest=highest)
    else:
        bounded = "between" if highest < 1e7 or lowest < 0 else "above" if column.above_minimum else "from"
        message = text(f"rule.{bounded}", what=text(f"rule.{column.kind}"), lowest=lowest, highest=highest)
    first = f"{lowest + 1e-6:.6f}" if column.above_minimum else f"{lowest:.0f}"
    kind = "whole" if column.kind == "whole" else "decimal"
    return Rule(kind, first, f"{highest:.0f}", "between", f"{message} {column.help}")


def _field(column: Column, values: Values, retailer_list: str | None, needed: bool) -> Field:
    if column.kind == "yes_no":
        values = [None if value is None else yes_or_no(value) for value in plain(values)]
    width = max(_width(column.label.split()[0], values), {"text": 28, "moment": 18}.get(column.kind, 0))
    if column.computed:
        style = replace(style_of(column), colour=styles.MUTED)
        return Field(column.header, values, width, style, styles.header_over(style, styles.UNREAD_HEADER), column.help)
    rule = rule_for(column)
    if column.kind == "id" and retailer_list:
        may_be_new = column.name == "retailer_id" and not column.required
        rule = Rule("list", retailer_list, message=text("rule.retailer"), severity=None if may_be_new else "warning")
    header_style = styles.header_over(style_of(column), styles.HEADER if needed else styles.OPTIONAL_HEADER)
    return Field(column.header, values, width, style_of(column), header_style, column.help, rule)


def _width(header: str, values: Values) -> float:
    """Wide enough for the header and for the texts near the top, within reason."""
    texts = [] if isinstance(values, np.ndarray) else [value for value in values[:200] if isinstance(value, str)]
    return min(max(14, *(len(value) + 3 for value in (header, *texts))), 45)
