"""How tidy a plan's areas are."""

import numpy as np

from catchment.model.arrays import Ints
from catchment.planning.instance.arrays import Instance
from catchment.solver.clock import Clock
from catchment.solver.practical.pieces import AreaMap

MEASURING_S_PER_POSTCODE = 2e-5


def area_map(instance: Instance, clock: Clock) -> AreaMap | None:
    """Left out where that could overrun the time limit."""
    in_time = not clock.ended() and clock.left_s > MEASURING_S_PER_POSTCODE * len(instance.region.postcodes)
    return AreaMap.of(instance.problem, instance.flows) if in_time else None


def cut_off_share(instance: Instance, areas: AreaMap | None, plan: Ints) -> float | None:
    """The share of parcels that lie outside the largest piece of their shop's area."""
    if areas is None:
        return None
    return instance.per_parcel(float(instance.parcels[~areas.in_largest_piece(plan, instance.parcels)].sum()))


def untidiness(instance: Instance, areas: AreaMap, plan: Ints) -> tuple[float, int]:
    """Less is better: the parcels that are cut off, and then the shops that stand outside their own area."""
    weight = instance.problem.parcels
    return float(weight[~areas.in_largest_piece(plan, weight)].sum()), int(np.count_nonzero(areas.outside(plan)))
