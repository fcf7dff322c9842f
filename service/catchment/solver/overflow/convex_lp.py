"""The LP with a convex cost on each shop's load, as a plain transportation problem.

Each segment of a shop's curve becomes a stand-in item that fills that much of the shelf. It stays there for free, which
keeps a buffer, or leaves for an extra shop without a limit at the segment's cost. This is the usual linearisation of
convex flow costs (Ahuja, Magnanti and Orlin, Network Flows, 1993, chapter 14).
"""

import numpy as np

from catchment.model.arrays import NONE, Floats
from catchment.solver.clock import Clock
from catchment.solver.lp.infeasibility import Bottleneck
from catchment.solver.lp.relaxation import Relaxation, relax
from catchment.solver.overflow.curves import Curves
from catchment.solver.problem import Pairs, Problem

MERGED = 4
"""Segments of a curve per stand-in item."""


def _stacked(upper: Pairs, lower: Pairs) -> Pairs:
    start = np.append(upper.start, upper.start[-1] + lower.start[1:])
    return Pairs(start, np.append(upper.shop, lower.shop), np.append(upper.value, lower.value))


def _with_buffers(problem: Problem, curves: Curves) -> Problem:
    rises = np.diff(curves.cost[:, ::MERGED])
    shop, segment = np.nonzero(rises > 0)
    count, outside, volume = len(shop), problem.shops, MERGED * curves.step[shop]
    weight = volume * problem.parcels.sum() / problem.volume.sum()
    choices = Pairs(
        2 * np.arange(count + 1),
        np.column_stack((shop, np.full(count, outside))).ravel(),
        np.column_stack((np.zeros(count), rises[shop, segment] / weight)).ravel(),
    )
    item, barred = np.arange(problem.items), problem.barred
    kept_in = Pairs.of(problem.items, np.append(barred.item, item), np.append(barred.shop, 0 * item + outside))
    wider = problem.with_shop(problem.shop_x[0], problem.shop_y[0], 2 * volume.sum() + 1)
    return wider._replace(
        x=np.append(problem.x, problem.shop_x[shop]),
        y=np.append(problem.y, problem.shop_y[shop]),
        parcels=np.append(problem.parcels, weight),
        volume=np.append(problem.volume, volume),
        current=np.append(problem.current, np.full(count, NONE)),
        reach=np.append(problem.reach, np.full(count, np.inf)),
        listed=_stacked(problem.listed, choices),
        barred=_stacked(kept_in, Pairs.empty(count)),
        order=np.append(problem.order, problem.items + np.arange(count)),
    )


def relax_convex(problem: Problem, curves: Curves, clock: Clock, price: Floats | None = None) -> Relaxation | None:
    """Prices and shares that weigh trips against the curves, which end at the limits. None if not even shares fit.

    `price` is a guess to start from. The bound is that of the problem with its stand-ins.
    """
    wider = _with_buffers(problem, curves) if np.diff(curves.cost).any() else problem
    start = None if price is None else Relaxation.guessed(wider, np.pad(price, (0, wider.shops - problem.shops)))
    found = relax(wider, clock, wider.limit, start)
    if isinstance(found, Bottleneck):
        return None
    return Relaxation(
        found.price[: problem.shops], found.bound, found.shares.take(np.arange(problem.items)), found.exact
    )
