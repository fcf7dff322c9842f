"""Postcode levels: 4811AB lies in the PC5 4811A and the PC4 4811. A postcode coarser than the level stays as it is."""

import numpy as np

from catchment.planning.instance.arrays import Instance
from catchment.solver.aggregation import Areas


def characters(level: str) -> int:
    return int(level.removeprefix("pc"))


def finest_level(instance: Instance) -> str:
    return f"pc{max(map(len, instance.region.postcodes.codes))}"


def areas_at(instance: Instance, level: str) -> Areas:
    prefixes = np.array(instance.region.postcodes.codes, f"U{characters(level)}")
    area = np.unique(prefixes, return_inverse=True)[1]
    return Areas(area[instance.postcode], instance.flow, instance.everywhere.listed.sizes > 0)
