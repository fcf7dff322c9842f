"""What overflow costs each shop, as a convex function of its planned load."""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.solver.jit.kernel import kernel
from catchment.solver.overflow.risk import Day, TranslatedGamma

SEGMENTS = 96
NEGLIGIBLE_M = 0.5
"""A curve starts at the load where one more parcel adds this many metres."""


class Curves(NamedTuple):
    """Shop i costs cost[i, k] parcel-metres at the load first[i] + k × step[i].

    Between those loads the cost is linear, below them it is constant, and above them it keeps its last slope.
    """

    first: Floats
    step: Floats
    cost: Floats

    @classmethod
    def flat(cls, shops: int) -> "Curves":
        return cls(np.zeros(shops), np.ones(shops), np.zeros((shops, 2)))

    def total(self, load: Floats) -> float:
        return sum(cost_at(self, shop, load[shop]) for shop in range(len(load)))

    def slopes(self, load: Floats) -> Floats:
        """Per shop, the cost per m³ of a little more than this load."""
        segment = np.minimum((load - self.first) // self.step, self.cost.shape[1] - 2).astype(np.int64)
        rise = np.diff(self.cost)[np.arange(len(load)), np.maximum(segment, 0)]
        return np.where(segment < 0, 0.0, rise / self.step)


@kernel
def cost_at(curves: Curves, shop: int, load: float) -> float:
    place = max(load - curves.first[shop], 0.0) / curves.step[shop]
    segment = int(min(place, curves.cost.shape[1] - 2))
    low = curves.cost[shop, segment]
    return low + (place - segment) * (curves.cost[shop, segment + 1] - low)


def overflow_curves(day: Day, metres: float, plan: Ints, limit: Floats) -> Curves:
    """Up to each shop's `limit`, if a parcel without a place counts as `metres`.

    Each shop is taken to keep the mix of parcel sizes that it has in `plan`, with a little of the region's.
    """
    if not (metres and day.mean_parcel):
        return Curves.flat(len(limit))
    cumulants = np.array(day.poisson_cumulants(plan))
    cumulants += cumulants.sum(axis=1, keepdims=True) * (5 * day.mean_parcel / cumulants[0].sum())
    mix = (cumulants / cumulants[0])[:, :, None]

    def tail(load: Floats) -> tuple[Floats, Floats]:
        first, second, third = mix * (load + day.reserved[:, None])
        return TranslatedGamma.of(first, second, third, day.uncertainty).highest_of(day.days).beyond(day.shelf[:, None])

    low, high = np.zeros(len(limit)), np.maximum(limit, 1e-9)
    for _ in range(12):
        middle = (low + high) / 2
        harmless = metres * tail(middle[:, None])[0][:, 0] < NEGLIGIBLE_M
        low, high = np.where(harmless, middle, low), np.where(harmless, high, middle)
    step = (np.maximum(limit, 1e-9) - low) / SEGMENTS
    cost = metres / day.mean_parcel * tail(low[:, None] + step[:, None] * np.arange(SEGMENTS + 1))[1]
    rises = np.maximum.accumulate(np.maximum(np.diff(cost), 0.0), axis=1)  # Convex, whatever rounding did.
    return Curves(low, step, np.cumsum(np.column_stack((cost[:, 0], rises)), axis=1))
