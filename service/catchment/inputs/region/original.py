"""What a region keeps of its input only to hand it back: the user's own columns, and the workbook itself."""

from collections.abc import Sequence

from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.files import Source, open_source
from catchment.inputs.grid import Part
from catchment.inputs.tables.detection import named_table
from catchment.inputs.tables.reader import read_grid
from catchment.inputs.tables.rows import Rows, Tables
from catchment.model.adoption import ASSIGNMENTS
from catchment.model.region import Original, OwnColumns, Region
from catchment.model.schema import REGION_TABLES, WHICH_COLUMN


def original_of(region: Region, source: Source, parts: Sequence[Part]) -> Original:
    read = {origin.name for origin in region.origins.values()}
    content = parts[0].workbook if all(part.workbook is parts[0].workbook for part in parts) else b""
    return Original(
        content,
        tuple(part.name for part in parts if part.name not in read and not part.is_result),
        region.postcodes.current.copy(),
        region.retailers.typed_m3.copy(),
        region.shelves,
        region.origins.get("shelves"),
        _answers(source) if content and parts[0].file else (),
        any(named_table(part, [ASSIGNMENTS]) for part in parts if part.name not in read),
        not_input=tuple(part.name for part in parts if part.is_sent and not _may_be_input(part, read)),
    )


def _may_be_input(part: Part, read: set[str]) -> bool:
    """Also a table that is empty so far, and the sheet that a long one goes on in."""
    return bool({part.name, part.name.rstrip("0123456789")[:-1]} & read or named_table(part, REGION_TABLES))


def _answers(source: Source) -> tuple[tuple[str, str, str], ...]:
    """The rows of Which column, which came beside the workbook. Later answers about a list replace earlier ones."""
    lists: dict[str, list[tuple[str, str, str]]] = {}
    for part in (part for part in open_source(source) if named_table(part, [WHICH_COLUMN])):
        table = read_grid(part.load(), WHICH_COLUMN, ErrorCollector())
        rows = list(zip(table["list"], table["header"], table["means"], strict=True))
        lists |= {name: [row for row in rows if row[0] == name] for name in table["list"]}
    return tuple(row for rows in lists.values() for row in rows)


def own_columns(region: Region, tables: Tables) -> dict[str, OwnColumns]:
    """Those of the tables that do not hold their own."""
    others = {name: rows for name, rows in tables.rows.items() if name not in ("retailers", "postcodes") and rows.extra}
    return {name: OwnColumns(_keys(region, rows), rows.extra) for name, rows in others.items()}


def _keys(region: Region, rows: Rows) -> tuple[str, ...]:
    if rows.table.name == "settings":
        names = {row: name for name, row in region.setting_rows.items()}
        return tuple(names.get(row, "") for row in range(len(rows)))
    if rows.table.name == "scenarios":
        return tuple(map("|".join, zip(rows["scenario"], rows["retailer_id"], strict=True)))
    return region.row_keys(rows.table.name)
