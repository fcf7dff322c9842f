"""LPs that know more about whole items than the plain one, and so guide the search better."""

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import TOLERANCE_M3, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.lp.infeasibility import Bottleneck
from catchment.solver.lp.relaxation import Relaxation, relax
from catchment.solver.problem import LARGE, Problem

DIVE_ROUNDS = 6


def fillable_limits(problem: Problem) -> Floats:
    """Where all volumes are multiples of one unit, so is every load: the limits rounded down to it."""
    volume = problem.volume[problem.volume > 0]
    if len(volume):
        for unit in (volume.min(), np.gcd.reduce(np.rint(volume * 1e9).astype(np.int64)) / 1e9):
            if unit > 10 * TOLERANCE_M3 and np.abs(volume - unit * np.rint(volume / unit)).sum() < TOLERANCE_M3 / 100:
                return unit * np.floor((problem.limit + TOLERANCE_M3) / unit)
    return problem.limit


def tighten(problem: Problem, plain: Relaxation, clock: Clock) -> tuple[Problem, Relaxation | Bottleneck]:
    """The problem with fillable limits, and its LP without the pairs where an item alone is too large.

    It has the same whole-item plans, so its bound holds for them.
    """
    tight = problem.with_limit(fillable_limits(problem))
    too_large = problem.volume[plain.shares.item] > tight.limit[plain.shares.shop] + TOLERANCE_M3
    if plain.exact and not too_large.any() and (tight.limit == problem.limit).all():
        return tight, plain
    return tight, relax(tight, clock, tight.limit, plain)


def _large_split_items(problem: Problem, guide: Relaxation) -> Ints:
    plan = guide.rounded()
    others = np.bincount(plan, minlength=problem.shops)[plan] - 1
    large = problem.volume * others > LARGE * (problem.loads(plan)[plan] - problem.volume)
    return np.flatnonzero((guide.shares.sizes > 1) & large & (others >= 2 * LARGE))


def dive(problem: Problem, guide: Relaxation, clock: Clock, rng: Generator | None = None) -> tuple[Problem, Relaxation]:
    """Pin the large items that the LP splits, and let the LP move many small ones to make up for that.

    Each goes to the shop with its largest share or, with a generator, to one drawn by share. A coarse problem
    has too few small items for that.
    """
    for _ in range(0 if problem.coarse else DIVE_ROUNDS):
        items = _large_split_items(problem, guide)
        if not len(items) or clock.ended():
            break
        shares = guide.shares.take(items)
        draw = rng.exponential(size=len(shares.shop)) if rng else 1.0
        pinned = problem.pinned(items, shares.shop[shares.least(draw / shares.value**2)])
        deeper = relax(pinned, clock, pinned.limit, guide)
        if isinstance(deeper, Bottleneck) or not deeper.exact:
            break
        problem, guide = pinned, deeper
    return problem, guide
