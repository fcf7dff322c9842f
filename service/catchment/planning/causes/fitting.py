"""Whether a changed problem has room, asked first of the district around an overload, which is quick."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.spatial import KDTree

from catchment.model.arrays import Ints
from catchment.solver.auto.method import fitting_plan
from catchment.solver.clock import Clock
from catchment.solver.feasibility.max_flow import least_cut, merged
from catchment.solver.feasibility.packing import pack, spill
from catchment.solver.feasibility.shortage import find_fit
from catchment.solver.lp.relaxation import Relaxation, relax, sampled
from catchment.solver.problem import Problem

Fit = Callable[[Problem, Clock], Ints | None]
"""Gives a plan, or None if it sees no way within the limits."""
NEIGHBOURS = 16
WHOLE_ITEMS = 2000
"""A problem up to this size is not worth dividing."""
LARGE_ITEMS = 50_000
"""Above this, an LP takes too long to be asked twenty times."""
SAMPLE_STEP = 18
FILLED = 0.99
"""Of each shop, in an LP whose plan should be easy to round."""


def fit_divided(problem: Problem, clock: Clock) -> Ints | None:
    """The LP's plan, rounded, if items fit when they may be divided."""
    found = relax(problem, clock)
    return found.rounded() if isinstance(found, Relaxation) and found.exact else None


def fit_packed(problem: Problem, clock: Clock) -> Ints | None:
    """Whole items, by packing alone."""
    found = relax(problem, clock, problem.limit)
    if not isinstance(found, Relaxation):
        return None
    plan = find_fit(problem, found.rounded(), found.price, np.random.default_rng(0), clock)[0]
    return plan if problem.fits(plan) else None


def fit_whole(problem: Problem, clock: Clock) -> Ints | None:
    """Whole items. Where there is room to spare, passing on what rounding leaves over is enough."""
    if problem.items > LARGE_ITEMS and problem.restricted and (few := merged(problem)) and least_cut(few):
        return None
    found = relax(problem, clock)
    if not isinstance(found, Relaxation):
        return None
    plan = spill(problem, found.rounded(), found.price)
    return plan if problem.fits(plan) and not problem.coarse else fitting_plan(problem, clock)


def fit_with_ease(problem: Problem, clock: Clock) -> Ints | None:
    """Whole items, if they fit with a little room left in every shop. A sample rules out most problems that do not."""
    eased = problem.with_limit(FILLED * problem.limit)
    rough = relax(sampled(eased, SAMPLE_STEP), clock)
    found = relax(eased, clock) if isinstance(rough, Relaxation) else None
    if not isinstance(found, Relaxation):
        return None
    plan = pack(problem, found.rounded(), found.price, np.random.default_rng(0), clock)
    return plan if problem.fits(plan) else None


def fit_from(problem: Problem, plan: Ints, fit: Fit, clock: Clock) -> Ints | None:
    """For a large problem, first see whether passing on the overload of this plan is enough."""
    if problem.items > LARGE_ITEMS and not problem.short:
        spilled = spill(problem, plan, np.zeros(problem.shops))
        if problem.fits(spilled) and problem.allows(np.arange(problem.items), spilled).all():
            return spilled
    return fit(problem, clock)


def districts(problem: Problem, plan: Ints, over: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Items and shops: ever more shops around the overloaded ones, with the items that `plan` gives them.

    The last is the whole problem. It is the only one if the problem does not allow the plan.
    """
    everything, count = np.arange(problem.items), NEIGHBOURS
    if problem.items > WHOLE_ITEMS and problem.allows(everything, plan).all():
        places = np.column_stack((problem.shop_x, problem.shop_y))
        while 2 * count < problem.shops:
            shops = np.union1d(over, KDTree(places).query(places[over], count)[1])
            if 3 * len(shops) > 2 * problem.shops:
                break
            yield np.flatnonzero(np.isin(plan, shops)), shops
            count *= 4
    yield everything, np.arange(problem.shops)
