"""Parsed rows to the fields of a region's dataclasses, for the columns that need no rule of their own."""

from collections.abc import Sequence
from dataclasses import MISSING, Field, fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from catchment.inputs.cells import python_values
from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.tables.references import match_retailers, require_retailers
from catchment.inputs.tables.rows import Rows, Tables
from catchment.model.arrays import NONE
from catchment.model.by_column import Held, held_fields
from catchment.model.schema import Column

T = TypeVar("T")


def to_columns(rows: Rows, kind: type[T], **worked_out: Any) -> T:
    """A table held by column. Each field that is not `worked_out` comes from the column that it holds."""
    read = {name: _held(rows[held.column.name], held) for name, held in held_fields(kind).items()}
    return kind(**{**read, "extra": rows.extra, **worked_out})


def said_no(tables: Tables) -> dict[str, tuple[str, ...]]:
    """For `Region.said_no`."""
    return {
        column.name: tuple(rows[key][rows[column.name] == 0].tolist())
        for rows, key in ((tables["retailers"], "retailer_id"), (tables["postcodes"], "postcode"))
        for column in rows.table.columns
        if rows.extra and column.kind == "yes_no" and rows.has(column.name)
    }


def _held(values: NDArray[Any], held: Held) -> Any:
    if held.column.kind == "yes_no":
        return values == 1
    if values.dtype == object:
        return tuple(values.tolist())
    return values if held.empty is None else np.nan_to_num(values, nan=held.empty)


def to_records(rows: Rows, kind: type[Any], **worked_out: NDArray[Any]) -> tuple[Any, ...]:
    """One record for each row. Each field that is not `worked_out` comes from the column of its name."""
    columns = [
        _with_default(worked_out.get(each.name, rows[each.name]), rows.table[each.name], each) for each in fields(kind)
    ]
    return tuple(map(kind, *columns))


def _with_default(values: NDArray[Any], column: Column, field: Field[Any]) -> list[Any]:
    """An empty cell gives the field's default, or without one NaN or an empty text."""
    empties = values.tolist() if field.default is MISSING else [field.default] * len(values)
    pairs = zip(python_values(values, column), empties, strict=True)
    return [empty if value is None else value for value, empty in pairs]


def read_records(rows: Rows, kind: type[T], ids: Sequence[str], problems: ErrorCollector) -> tuple[T, ...]:
    """Like `to_records`, with each reference to a shop checked, and spelt as in `ids`."""
    references = (column for column in rows.table.columns if column.kind == "id")
    return to_records(rows, kind, **{column.name: _respelt(rows, column, ids, problems) for column in references})


def _respelt(rows: Rows, column: Column, ids: Sequence[str], problems: ErrorCollector) -> NDArray[Any]:
    find = match_retailers if column.may_be_unknown else require_retailers
    found = find(rows, column.name, ids, problems)
    return np.where(found == NONE, rows[column.name], np.array([*ids, ""], object)[found])
