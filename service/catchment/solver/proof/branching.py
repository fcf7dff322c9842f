"""Branch and bound on the knapsack bound, for small problems with few items per shop.

Each node drops the pairs whose regret closes the gap, as in Posta, Ferland and Michelon (2012), "An exact method with
variable fixing for solving the generalized assignment problem".
"""

import heapq
from itertools import count

import numpy as np

from catchment.model.arrays import NONE, PROVEN_GAP, Ints
from catchment.solver.clock import Clock
from catchment.solver.problem import Problem
from catchment.solver.proof.knapsack import Workspace
from catchment.solver.proof.subproblem import Subproblem

ROUNDS_PER_NODE = 40
STEP = 2.0
MOST_HELD = 5_000_000
"""Pairs in all waiting nodes together, which bounds the memory."""
WORK_PER_NODE = 40_000
"""What the Python around a node's kernels counts for."""


def _narrowed(node: Subproblem, space: Workspace, enough: float) -> tuple[float, Subproblem | None]:
    """The node's bound, and the node without the pairs that take it to `enough`. None if that leaves no plan."""
    bound = node.bound(space)
    if bound >= enough:
        return bound, None
    bound, regret = node.regrets(space, 1.01 * (enough - bound))
    node = node.where(bound + regret < enough)
    while (sizes := np.bincount(node.sacks.item, minlength=len(node.items))).all() and (node.sacks.room >= 0).all():
        if not (sizes == 1).any():
            return bound, node
        node = node.given(np.flatnonzero(sizes[node.sacks.item] == 1))
    return bound, None


def branch_and_bound(
    problem: Problem, root: Subproblem, plan: Ints, space: Workspace, work: float, clock: Clock
) -> tuple[Ints, float]:
    """The best plan, and a bound on all plans within the root's pairs. Nodes with the lowest bound go first."""
    cost, order, last_work = problem.cost(plan), count(), space.work[0] + work
    waiting, held = [(-np.inf, next(order), root)], len(root.shop)
    while waiting and waiting[0][0] < (enough := cost * (1 - PROVEN_GAP / 10)):
        if space.work[0] > last_work or held > MOST_HELD or clock.ended():
            return plan, waiting[0][0]
        known, _, opened = heapq.heappop(waiting)
        space.work[0] += WORK_PER_NODE
        held -= len(opened.shop)
        if np.isfinite(known):
            step = STEP * (cost - known) / opened.unit / np.sqrt(max(len(opened.items), 1))
            if opened.ascend(space, ROUNDS_PER_NODE, step, step / 10, clock, enough)[0] >= enough:
                continue
        bound, node = _narrowed(opened, space, enough)
        found = (node or opened).completed()
        if (found != NONE).all() and problem.fits(found) and problem.cost(found) < cost:
            plan, cost = found, problem.cost(found)
        if node is None or not len(node.items):
            continue
        top = node.likeliest()
        doubt = (1.02 - node.sacks.share[top]) * node.sacks.stride[node.sacks.item[top]]
        pair = top[doubt.argmax()]
        for child in (node.given(np.array([pair])), node.where(np.arange(len(node.shop)) != pair)):
            heapq.heappush(waiting, (max(bound, known), next(order), child))
            held += len(child.shop)
    return plan, cost * (1 - PROVEN_GAP / 10)
