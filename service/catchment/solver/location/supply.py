"""How much load a shop takes at each price: the convex conjugate of what overflow costs it below its limit."""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import Floats
from catchment.solver.jit.kernel import kernel
from catchment.solver.overflow.curves import Curves


class Supply(NamedTuple):
    """At price[i, k], shop i takes load[i, k] and makes profit[i, k]: price × load, less the cost of that load.

    The load is linear between those prices, and the shop's limit above the last.
    """

    price: Floats
    load: Floats
    profit: Floats

    @classmethod
    def of(cls, limit: Floats, curves: Curves) -> "Supply":
        """The curves end at the limits."""
        slopes = np.diff(curves.cost) / curves.step[:, None]
        if not slopes.any():
            return cls.up_to(limit)
        price = np.maximum.accumulate(np.column_stack((0 * limit, slopes, slopes[:, -1])), axis=1)
        middles = curves.first[:, None] + curves.step[:, None] * (np.arange(slopes.shape[1]) + 0.5)
        load = np.minimum(np.column_stack((curves.first, middles, limit)), limit[:, None])
        rises = np.diff(price) * (load[:, 1:] + load[:, :-1]) / 2
        return cls(price, load, np.cumsum(np.column_stack((-curves.cost[:, 0], rises)), axis=1))

    @classmethod
    def up_to(cls, limit: Floats) -> "Supply":
        """Where any load within the limit is free."""
        return cls(np.zeros((len(limit), 1)), limit[:, None].copy(), np.zeros((len(limit), 1)))


@kernel
def supplied(supply: Supply, shop: int, price: float) -> tuple[float, float, float]:
    """The profit at this price and its two derivatives, of which the first is the load."""
    low, high = 0, supply.price.shape[1]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if supply.price[shop, middle] <= price else (low, middle)
    above, load, slope = price - supply.price[shop, low], supply.load[shop, low], 0.0
    if high < supply.price.shape[1]:
        slope = (supply.load[shop, high] - load) / (supply.price[shop, high] - supply.price[shop, low])
    return supply.profit[shop, low] + above * (load + slope * above / 2), load + slope * above, slope
