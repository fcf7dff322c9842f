"""Undo the moves of a rerun that gain next to nothing."""

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Ints
from catchment.solver.feasibility.packing import take_free_gains
from catchment.solver.lp.pricing import cheapest
from catchment.solver.plan_difference import independent_moves
from catchment.solver.problem import Problem

NEGLIGIBLE = 5e-4
"""A current plan that is still valid stays whole unless a new one gains more than this share."""
NEGLIGIBLE_IN_PARTS = 1e-4
"""Otherwise, groups of moves are undone while together they gained no more than this share."""
PLAINLY_NEARER_M = 250.0
"""A move that fits, pays its penalty and shortens the trip by more than this is never negligible."""


def plainly_misplaced(problem: Problem, plan: Ints) -> Bools:
    """Per item, whether it gains by going to a shop that has room and is plainly nearer."""
    everything, room = np.arange(problem.items), problem.limit - problem.loads(plan) - 0.01 * TOLERANCE_M3
    shops, costs = cheapest(problem, np.zeros(problem.shops), 1, room)
    saved = problem.metres(everything, plan) - problem.metres(everything, shops[:, 0])
    return (costs[:, 0] < problem.costs(everything, plan)) & (saved > PLAINLY_NEARER_M)


def _mended(problem: Problem, plan: Ints) -> Ints:
    """Each move can make room for another."""
    while True:
        movable = (plan != problem.current) | plainly_misplaced(problem, plan)
        plan, before = take_free_gains(problem, plan, movable=movable), plan
        if (plan == before).all():
            return plan


def undo_small_moves(problem: Problem, plan: Ints) -> Ints:
    """The plan, with items back at their current shop wherever that fits and costs a negligible amount."""
    moved = np.flatnonzero((problem.current != NONE) & (problem.current != plan))
    moved = moved[problem.allows(moved, problem.current[moved])]
    if not len(moved):
        return plan
    new, old, cost = plan[moved], problem.current[moved], problem.cost(plan)
    loss = problem.costs(moved, old) - problem.costs(moved, new)
    kept = plan.copy()
    kept[moved] = old
    if (kept == problem.current).all() and problem.fits(kept) and loss.sum() <= NEGLIGIBLE * cost:
        return _mended(problem, kept)
    room = np.maximum(problem.limit + 0.99 * TOLERANCE_M3 - problem.loads(plan), 0.0)
    groups = independent_moves(new, old, problem.volume[moved], loss, room)
    sizes = np.bincount(groups.of_move, minlength=len(moved))
    fitting = np.flatnonzero((sizes > 0) & (groups.overload == 0))
    fitting = fitting[np.argsort(groups.cost[fitting] / sizes[fitting], kind="stable")]
    undone = np.isin(groups.of_move, fitting[np.cumsum(groups.cost[fitting]) <= NEGLIGIBLE_IN_PARTS * cost])
    kept[moved] = np.where(undone, old, new)
    return _mended(problem, kept)
