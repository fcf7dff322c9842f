"""Postcode levels: 4811AB lies in the PC5 4811A and the PC4 4811. A postcode coarser than the level stays as it is."""

import numpy as np

from catchment.model.postcode_ranges import covers, is_range
from catchment.planning.instance.arrays import Instance
from catchment.solver.aggregation import Areas


def characters(level: str) -> int:
    return int(level.removeprefix("pc"))


def finest_level(instance: Instance) -> str:
    codes = instance.region.postcodes.codes
    firsts = (code.partition("-")[0] for code in codes) if is_range("".join(codes)) else codes
    return f"pc{max(map(len, firsts))}"


def areas_at(instance: Instance, level: str) -> Areas:
    codes = instance.region.postcodes.codes
    prefixes = np.array(codes, f"U{characters(level)}")
    if is_range("".join(codes)):  # one that reaches beyond its first area is coarser than the level
        prefixes = np.array(
            [own if covers(own.partition("-")[0], code) else code for own, code in zip(prefixes, codes, strict=True)]
        )
    area = np.unique(prefixes, return_inverse=True)[1]
    return Areas(area[instance.postcode], instance.flow, instance.everywhere.listed.sizes > 0)
