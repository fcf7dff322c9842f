"""What the local search takes over from the convex LP."""

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.solver.lp.pricing import cheapest_pairs
from catchment.solver.overflow.curves import Curves
from catchment.solver.problem import Pairs, Problem

CHEAPEST, NEAREST = 10, 5
STEP_M = 1.0


def choices_around(problem: Problem, price: Floats, *plans: Ints) -> Pairs:
    """Each item's cheapest shops at these prices, with its nearest ones and those that it has in the plans."""
    everything = np.arange(problem.items)
    near = cheapest_pairs(problem._replace(penalty=0.0), 0 * price, NEAREST, problem.limit)
    item, shop = np.concatenate((near.item, *[everything] * len(plans))), np.concatenate((near.shop, *plans))
    return cheapest_pairs(problem, price, CHEAPEST, problem.limit).joined(item, shop, problem.costs(item, shop))


def scarcity_prices(problem: Problem, curves: Curves, price: Floats) -> Floats:
    """The part of each price that comes from the limit itself, and not from overflow."""
    return np.maximum(price - curves.slopes(problem.limit), 0.0)


def auction_step(problem: Problem) -> float:
    """The price per m³ that comes to STEP_M for a parcel of the mean size."""
    return float(STEP_M * problem.parcels.sum() / max(problem.volume.sum(), 1e-12))
