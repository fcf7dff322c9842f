"""A small problem as a full matrix of distances, which is what the thesis's operators read."""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Floats, Ints
from catchment.solver.lp.pricing import cheapest
from catchment.solver.memetic import Individual
from catchment.solver.problem import Problem


class DistanceMatrix(NamedTuple):
    """`metres[shop, item]` includes the penalty for moving, and is infinite where the item may not go.

    `ranking[item]` starts with the item's `options[item]` allowed shops, nearest first. A plan gives each item's shop.
    """

    metres: Floats
    ranking: Ints
    options: Ints
    parcels: Floats  # per item
    volume: Floats  # per item
    limit: Floats  # per shop

    def room(self, plan: Ints) -> Floats:
        """What each shop has left, below zero if overloaded. Items at NONE take no room."""
        return self.limit - np.bincount(plan - NONE, self.volume, len(self.limit) + 1)[1:]

    def rate(self, plan: Ints) -> Individual:
        cost = (self.parcels * self.metres[plan, np.arange(len(plan))]).sum()
        return Individual(plan, float(np.maximum(-self.room(plan), 0).sum()), float(cost))


def make_matrix(problem: Problem) -> DistanceMatrix:
    """Limits get most of the tolerance, so that a plan without overload here also fits after any rounding."""
    ranking, costs = cheapest(problem, np.zeros(problem.shops), problem.shops)
    item, place = np.nonzero(ranking != NONE)
    metres = np.full((problem.shops, problem.items), np.inf)
    metres[ranking[item, place], item] = costs[item, place] / problem.parcels[item]
    options = np.count_nonzero(ranking != NONE, axis=1).astype(np.int64)
    return DistanceMatrix(
        metres, ranking, options, problem.parcels, problem.volume, problem.limit + 0.95 * TOLERANCE_M3
    )
