"""The fewest shops that leave no item without one, where listed distances and bars keep items from most."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from catchment.model.arrays import Bools, Ints
from catchment.solver.clock import Clock
from catchment.solver.problem import Problem

NODES = 200


def _needs(problem: Problem, fixed: Bools) -> list[Ints]:
    """For the items that may use no fixed shop, the different sets of shops that they may use."""
    listed, barred, shops = problem.listed, problem.barred, np.arange(problem.shops)
    has_list = listed.sizes > 0
    by_list = np.flatnonzero(has_list & (listed.where(fixed[listed.shop]).sizes == 0))
    by_bars = np.flatnonzero(~has_list & (barred.where(fixed[barred.shop]).sizes == np.count_nonzero(fixed)))
    lists, bars = (
        dict.fromkeys(pairs.shop[pairs.start[item] : pairs.start[item + 1]].tobytes() for item in items.tolist())
        for pairs, items in ((listed, by_list), (barred, by_bars))
    )
    return [
        *(np.frombuffer(each, listed.shop.dtype) for each in lists),
        *(np.setdiff1d(shops, np.frombuffer(each, barred.shop.dtype)) for each in bars),
    ]


def smallest_cover(problem: Problem, fixed: Bools, clock: Clock) -> tuple[Ints, int]:
    """Further shops with which every item has one, as few as HiGHS finds, and a number that none can be below."""
    needs = _needs(problem, fixed)
    if not needs:
        return np.empty(0, np.int64), 0
    start, shop = np.cumsum([0, *map(len, needs)]), np.concatenate(needs)
    rows = csr_array((np.ones(len(shop)), shop, start), (len(needs), problem.shops))
    ones, options = np.ones(problem.shops), {"node_limit": NODES, "time_limit": max(clock.left_s, 0.5)}
    found = milp(ones, constraints=LinearConstraint(rows, 1), integrality=ones, bounds=Bounds(0, 1), options=options)
    if found.x is None:
        return np.unique(shop[start[:-1]]), 1
    return np.flatnonzero(found.x > 0.5), max(int(np.ceil(found.mip_dual_bound - 1e-6)), 1)
