"""Undo the moves of a rerun that gain next to nothing."""

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Ints
from catchment.solver.feasibility.packing import take_free_gains
from catchment.solver.plan_difference import independent_moves
from catchment.solver.problem import Problem

NEGLIGIBLE = 5e-4
"""A current plan that is still valid stays whole unless a new one gains more than this share."""
NEGLIGIBLE_IN_PARTS = 1e-4
"""Otherwise, groups of moves are undone while together they gained no more than this share."""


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
        return kept
    room = np.maximum(problem.limit + 0.99 * TOLERANCE_M3 - problem.loads(plan), 0.0)
    groups = independent_moves(new, old, problem.volume[moved], loss, room)
    sizes = np.bincount(groups.of_move, minlength=len(moved))
    fitting = np.flatnonzero((sizes > 0) & (groups.overload == 0))
    fitting = fitting[np.argsort(groups.cost[fitting] / sizes[fitting], kind="stable")]
    undone = np.isin(groups.of_move, fitting[np.cumsum(groups.cost[fitting]) <= NEGLIGIBLE_IN_PARTS * cost])
    kept[moved] = np.where(undone, old, new)
    return take_free_gains(problem, kept, movable=kept != problem.current)
