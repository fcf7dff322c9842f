"""Raw cells to typed columns: one parser for each kind of column in the schema."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catchment.inputs.cells import dates, numbers, words
from catchment.inputs.cells.parsed import Parsed, each_distinct
from catchment.inputs.grid import Cell
from catchment.model.arrays import NONE
from catchment.model.schema import Column

NUMERIC = ("number", "whole", "share")


def parse_column(cells: Sequence[Cell], column: Column, scale: float = 1.0, mark: str | None = None) -> Parsed:
    """`scale` is that of the header's unit, and `mark` the decimal mark in the rest of the file."""
    if column.kind in NUMERIC:
        return numbers.parse(cells, column, scale, mark)
    if column.kind in ("date", "moment"):
        return dates.parse(cells, column)
    if column.kind == "yes_no":
        return each_distinct(cells, words.yes_no, NONE, np.int8)
    if column.kind == "any":
        return Parsed(np.fromiter(cells, object, len(cells)), np.array([cell != "" for cell in cells], bool))
    if column.kind == "choice":
        return each_distinct(cells, lambda cell: words.choice(cell, column.choices), "", object)
    if column.kind == "postcode" and column.variant == "shop":
        return each_distinct(cells, words.shop_postcode, "", object)
    if column.kind == "postcode":
        return words.postcodes(cells, ranges=column.ranges)
    return each_distinct(cells, words.identifier if column.kind == "id" else words.as_text, "", object)


def python_values(values: NDArray[Any], column: Column) -> list[Any]:
    """A parsed column as Python's own types, with None for a cell that is empty or faulty."""
    if column.kind == "yes_no":
        return [None if value == NONE else bool(value) for value in values.tolist()]
    if column.kind in NUMERIC:
        number = int if column.kind == "whole" else float
        return [None if math.isnan(value) else number(value) for value in values.tolist()]
    return [None if value == "" else value for value in values.tolist()]
