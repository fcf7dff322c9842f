"""Dataclasses that hold a table by column, each field tied to its column of the schema."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from catchment.model.schema import Column

_ARRAYS: dict[str, tuple[object, str]] = {
    "number": (np.nan, "float64"),
    "whole": (np.nan, "float64"),
    "share": (np.nan, "float64"),
    "yes_no": (False, "bool"),
    "date": ("NaT", "datetime64[D]"),
    "moment": ("NaT", "datetime64[s]"),
}
"""For each kind that is held in an array: the value of an empty cell, and the type. The rest are tuples of text."""


@dataclass(frozen=True)
class Held:
    """A column as a field holds it. `empty` stands in for an empty cell of a column of numbers."""

    column: Column
    empty: float | None = None

    def blank(self, length: int = 0) -> Any:
        """The field's value if all cells are empty."""
        if self.column.kind not in _ARRAYS:
            return ("",) * length
        empty, dtype = _ARRAYS[self.column.kind]
        return np.full(length, empty if self.empty is None else self.empty, dtype)


def holds(column: Column, empty: float | None = None) -> Any:
    """Declares a field that is read from `column` and written back to it."""
    held = Held(column, empty)
    return field(default_factory=held.blank, metadata={"held": held})


def held_fields(table: Any) -> dict[str, Held]:
    """The fields of a dataclass, or of an instance, that were declared with `holds`."""
    return {each.name: each.metadata["held"] for each in fields(table) if "held" in each.metadata}


class ByColumn:
    """A held field that is left out gets an empty cell in every row, as in a result stored before it existed."""

    def __len__(self) -> int:
        raise NotImplementedError

    def __post_init__(self) -> None:
        for name, held in held_fields(self).items():
            if not len(getattr(self, name)):
                object.__setattr__(self, name, held.blank(len(self)))
