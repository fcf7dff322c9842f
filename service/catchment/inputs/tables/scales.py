"""The unit that each column of a table is kept in, so that a figure can be written back in it."""

from catchment.inputs.grid import Quantity
from catchment.inputs.tables.headers import Header
from catchment.inputs.units import factor
from catchment.model.arrays import Ints


def column_scales(header: Header, kept: Ints) -> dict[str, float]:
    """By the number format of a column's first figure, or else by its header. The schema's own unit is left out."""
    scales = {}
    for position, match in header.matches.items():
        cells, scale = header.grid.columns[position], match.scale or 1.0
        first = next((cells[row] for row in kept if cells[row] != ""), None) if match.column.unit else None
        if isinstance(first, Quantity) and (size := factor(first.display.unit, match.column.unit)):
            scale = size * first.display.scale
        if scale != 1:
            scales[match.column.name] = scale
    return scales
