"""What warnings about shops share."""

from typing import Any

import numpy as np

from catchment.model.arrays import Floats
from catchment.model.notice import Notice, notice
from catchment.model.region import Region

NAMED = 3
"""How many of a group are named, before the rest is only counted."""


def about(region: Region, key: str, row: int, column: str = "capacity_m3", **values: Any) -> Notice:
    """A warning about one retailer, pointing at the cell that would change it."""
    retailers, cell = region.retailers, region.locate("retailers", row, column)
    return notice(key, location=cell, retailer_id=retailers.ids[row], retailer=retailers.label(row), **values)


def largest(values: Floats, above: float, most: int | None = None) -> list[int]:
    rows = np.flatnonzero(values > above)
    return rows[np.argsort(-values[rows], kind="stable")][:most].tolist()
