"""Any table held by column, whatever it is about."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from itertools import repeat
from typing import Any

import numpy as np

from catchment.model.arrays import Ints

Values = Sequence[Any] | np.ndarray
"""One column. None and NaN both mean that there is no value."""
Columns = Mapping[str, Values]


def pick(names: Sequence[str], rows: Ints | Sequence[int]) -> list[str | None]:
    """The name in each row; None for NONE, which indexes the entry added at the end."""
    return np.array([*names, None], dtype=object)[np.asarray(rows, dtype=np.intp)].tolist()


def plain(values: Values) -> list[Any]:
    """A column as Python values, with None where a number is missing."""
    if not isinstance(values, np.ndarray):
        return list(values)
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        return np.where(np.isfinite(values), values.astype(object), np.array(None)).tolist()
    return values.tolist()


def records(table: Columns) -> list[dict[str, Any]]:
    rows = zip(*map(plain, table.values()), strict=True)
    return list(map(dict, map(zip, repeat(tuple(table)), rows)))  # no Python frame per row


def by_column(kind: type, rows: Iterable[Any]) -> dict[str, list[Any]]:
    """Instances of the dataclass `kind`, as a table."""
    listed = list(rows)
    return {field.name: [getattr(row, field.name) for row in listed] for field in fields(kind)}
