"""Naming the remarks in a table's headers."""

from catchment.inputs.cues.remarks import unknown_remark
from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.names import recognise
from catchment.inputs.tables.rows import Rows


def warn_of_remarks(rows: Rows, problems: ErrorCollector) -> None:
    """A remark on a name, or on the id that every row needs, leaves the plan as it is."""
    if not (header := rows.header):
        return
    for position in sorted([*header.matches, *header.ignored]):
        title, is_read = header.titles[position], position in header.matches
        match = header.matches.get(position) or recognise(title, rows.table.columns)
        if not match or not (remark := unknown_remark(title, match)):
            continue
        column, place = match.column, header.locate(position)
        values = {"title": shown(title), "remark": shown(remark), "column": header.label(column)}
        if is_read and rows.has(column.name):
            harmless = column.kind == "text" or (column.kind == "id" and column.required)
            problems.warn("remark_passed_over" if harmless else "header_remark", place, **values)
        elif not is_read and column.kind == "yes_no" and not rows.has(column.name):
            problems.withdraw_unused(place, title)
            problems.warn("header_remark.unused", place, **values)
