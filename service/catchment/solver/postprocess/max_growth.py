"""How much demand can grow before no plan fits."""

import numpy as np

from catchment.model.arrays import Ints
from catchment.solver.auto.method import fitting_plan
from catchment.solver.clock import Clock
from catchment.solver.problem import Problem

PRECISION = 0.002


def growth_of(problem: Problem, plan: Ints) -> tuple[float, int]:
    """The factor on all volumes at which this plan fills its first shop exactly, and that shop. Some volume exists."""
    load = problem.loads(plan)
    factors = np.divide(problem.limit, load, out=np.full(problem.shops, np.inf), where=load > 0)
    return float(factors.min()), int(factors.argmin())


def largest_growth(problem: Problem, plan: Ints, clock: Clock) -> float:
    """The largest factor on all volumes for which a plan was found, by bisection from the factor of this plan."""
    low = growth_of(problem, plan)[0]
    high = float(min(problem.limit.sum() / problem.volume.sum(), problem.limit.max() / problem.volume.max()))
    trial = high * (1 - PRECISION / 2)  # With fine postcodes and no rules, space can be filled almost to the brim.
    while high - low > PRECISION * max(high, 1.0) and not clock.ended():
        found = fitting_plan(problem._replace(volume=problem.volume * trial), clock)
        low, high = (low, trial) if found is None else (max(trial, growth_of(problem, found)[0]), high)
        trial = (low + high) / 2
    return low
