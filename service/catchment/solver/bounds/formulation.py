"""The assignment model in PuLP, over some of the pairs.

    minimise    Σ cost[j, i] × x[j, i]
    such that   Σ_i x[j, i] = 1                        for each item j
                Σ_j volume[j] × x[j, i] ≤ limit[i]     for each shop i

with x binary, or only x ≥ 0 in the LP. An item with one pair needs no variable: its cost and its volume are constants.
"""

import numpy as np
import pulp

from catchment.model.arrays import TOLERANCE_M3, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.problem import Pairs, Problem
from catchment.solver.proof.highs_mip import LITRES

CBC, HIGHS, OWN = "CBC", "HiGHS", "Catchment"
"""Who can give a bound."""
SCALED_COST = 1e7
"""Costs are scaled to about this total, so that CBC's tolerances and printed decimals mean the same for any input."""
WRITTEN_PER_S = 15_000
"""A cautious figure for building and writing a model, which cannot be interrupted."""


def variables(pairs: Pairs) -> int:
    return int(pairs.sizes[pairs.sizes > 1].sum())


def worth_building(pairs: Pairs, clock: Clock) -> bool:
    """Whether there is something to choose, and time for it."""
    return not clock.ended() and 0 < variables(pairs) < WRITTEN_PER_S * clock.left_s


class Formulation:
    """`pairs` holds plain costs, and every item has one or more."""

    def __init__(self, problem: Problem, pairs: Pairs, *, whole: bool) -> None:
        item, least = pairs.item, pairs.value[pairs.least(pairs.value)]
        self._pairs, self._open = pairs, pairs.sizes[item] > 1
        self._constant = float(least.sum())
        self._scale = SCALED_COST / (float(np.maximum.reduceat(pairs.value, pairs.start[:-1]).sum()) or 1.0)
        self.lp = pulp.LpProblem("assignment")
        kind = pulp.LpBinary if whole else pulp.LpContinuous
        self._x = [self.lp.add_variable(f"x{n:07}", 0, cat=kind) for n in range(variables(pairs))]
        self.lp += self._sum(np.arange(len(self._x)), self._scale * (pairs.value - least[item])[self._open])

        settled = np.bincount(pairs.shop[~self._open], problem.volume[item[~self._open]], problem.shops)
        room = problem.limit + TOLERANCE_M3 - settled
        item, shop = item[self._open], pairs.shop[self._open]
        for columns in _positions(item).values():
            self.lp += self._sum(columns, np.ones(len(columns))) == 1
        self._space = {
            own: self._sum(columns, LITRES * problem.volume[item[columns]]) <= LITRES * max(room[own], 0.0)
            for own, columns in _positions(shop).items()
        }
        for row in self._space.values():
            self.lp += row
        self._shops = problem.shops

    def _sum(self, columns: Ints, weights: Floats) -> pulp.LpAffineExpression:
        return pulp.LpAffineExpression(list(zip(map(self._x.__getitem__, columns), weights.tolist(), strict=True)))

    def start_from(self, plan: Ints) -> None:
        chosen = (self._pairs.shop == plan[self._pairs.item])[self._open]
        for variable, value in zip(self._x, chosen.tolist(), strict=True):
            variable.setInitialValue(int(value))

    def shares(self) -> Floats:
        """The solver's value for each pair."""
        shares = np.ones(len(self._open))
        shares[self._open] = [variable.varValue or 0.0 for variable in self._x]
        return shares

    def plan(self) -> Ints:
        return self._pairs.shop[self._pairs.least(-self.shares())]

    def prices(self) -> Floats:
        """The duals of the limits, in parcel-metres per m³."""
        price = np.zeros(self._shops)
        price[list(self._space)] = [max(-(row.pi or 0.0), 0.0) for row in self._space.values()]
        return price * LITRES / self._scale

    def cost(self, objective: float) -> float:
        """A value of the solver's objective, in parcel-metres."""
        return self._constant + objective / self._scale


def _positions(keys: Ints) -> dict[int, Ints]:
    order = np.argsort(keys, kind="stable")
    distinct, first = np.unique(keys[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(order, first)[1:], strict=True))
