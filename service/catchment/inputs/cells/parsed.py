"""What parsing a column gives, and the loop that most parsers share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from catchment.inputs.grid import Cell, Fault
from catchment.model.arrays import Bools

_INVISIBLE = "\0\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff"
_PADDING = " \t\r\n\x0b\x0c\xa0\u2002\u2003\u2007\u2009\u202f\u3000" + _INVISIBLE


@dataclass(frozen=True, eq=False)
class Parsed:
    """`given` marks the cells that are not empty. Those that cannot be used are also in `faults`, by message key,
    and have the empty value. `doubts` are cells that were used, but deserve a warning.
    """

    values: NDArray[Any]
    given: Bools
    faults: dict[str, Bools] = field(default_factory=dict)
    doubts: dict[str, Bools] = field(default_factory=dict)


def trim(cell: Cell) -> Cell:
    return cell.strip(_PADDING) if isinstance(cell, str) else cell


def without_booleans(cells: Sequence[Cell]) -> Sequence[Cell]:
    """True equals 1 in Python, so it would pass for a number and share its place in a dictionary."""
    if bool not in set(map(type, cells)):
        return cells
    return [str(cell).upper() if isinstance(cell, bool) else cell for cell in cells]


def distinct(cells: Sequence[Cell]) -> tuple[list[Cell], NDArray[np.int32]]:
    """The different cells, and which of them each row has."""
    order = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    return list(order), np.fromiter(map(order.__getitem__, cells), np.int32, len(cells))


def each_distinct(cells: Sequence[Cell], parse: Callable[[Cell], Any], empty: object, dtype: DTypeLike) -> Parsed:
    """Parse each different cell once. `parse` gets trimmed, filled cells and returns a value or a Fault."""
    different, which = distinct(without_booleans(cells))
    values, given = [empty] * len(different), np.ones(len(different), bool)
    faulty: dict[str, list[int]] = {}
    for place, cell in enumerate(map(trim, different)):
        if cell == "":
            given[place] = False
        elif isinstance(value := cell if isinstance(cell, Fault) else parse(cell), Fault):
            faulty.setdefault(value.key, []).append(place)
        else:
            values[place] = value
    faults = {key: np.isin(which, places) for key, places in faulty.items()}
    return Parsed(np.array(values, dtype)[which], given[which], faults)
