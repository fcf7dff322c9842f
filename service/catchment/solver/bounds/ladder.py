"""One problem's bounds, a rung at a time: LP ≤ integer bound ≤ best plan. Each rung holds if the next has no time."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import PROVEN_GAP, Ints
from catchment.solver.auto import solve_auto
from catchment.solver.bottleneck import Bottleneck
from catchment.solver.bounds.formulation import HIGHS, OWN
from catchment.solver.bounds.integer import QUICK, THOROUGH, branch
from catchment.solver.bounds.linear import confirm_lp
from catchment.solver.clock import Clock
from catchment.solver.problem import Problem
from catchment.solver.proving import is_closed
from catchment.solver.relaxation import Relaxation, at_no_price, relax
from catchment.solver.shortage import Shelves
from catchment.solver.tightening import tighten

OWN_SEARCH_SHARE = 0.7
"""Of a level's time. CBC gets what is left."""


@dataclass(frozen=True, eq=False)
class Ladder:
    """`bound` holds for all plans of whole items and is infinite if none exists; `obstacle` then says why, if known.

    `lp` is None where the LP has no solution or was not finished. Costs are totals.
    """

    problem: Problem
    bound: float
    solver: str = OWN
    lp: Relaxation | None = None
    lp_solver: str = ""
    plan: Ints | None = None
    obstacle: Bottleneck | None = None
    cbc_failed: bool = False

    @property
    def proven(self) -> bool:
        return self.plan is not None and is_closed(self.problem.cost(self.plan), self.bound)


def relaxed(problem: Problem, clock: Clock) -> Ladder:
    found = at_no_price(problem) if clock.overdue() else relax(problem, clock)
    if isinstance(found, Bottleneck):
        return Ladder(problem, np.inf, obstacle=found)
    return Ladder(problem, found.bound, lp=found, lp_solver=OWN) if found.exact else Ladder(problem, found.bound)


def confirmed(ladder: Ladder, clock: Clock) -> Ladder:
    """With the LP solved again through PuLP."""
    if ladder.lp is None:
        return ladder
    solver, failed = confirm_lp(ladder.problem, ladder.lp, clock)
    return replace(ladder, lp_solver=solver, cbc_failed=failed)


def _searched(ladder: Ladder, shelves: Shelves, clock: Clock, seed: int, thorough: bool) -> Ladder:
    """With the plan and the bound of `auto`, unless that had to stretch the shelves."""
    problem = ladder.problem
    found = solve_auto(problem, shelves, clock.share(OWN_SEARCH_SHARE), seed=seed, thorough=thorough)
    if not problem.fits(found.plan):
        return replace(ladder, bound=np.inf) if found.limits.proven else ladder
    return replace(ladder, plan=found.plan, bound=max(ladder.bound, found.lower_bound))


def made_whole(ladder: Ladder, shelves: Shelves, clock: Clock, *, seed: int, thorough: bool) -> Ladder:
    """With the best plan and the best bound of our own search and of CBC, which starts from that plan."""
    if ladder.lp is None:
        return ladder
    problem, lp, rounded = ladder.problem, ladder.lp, ladder.lp.rounded()
    ladder = replace(ladder, plan=rounded if problem.fits(rounded) else None)
    if ladder.proven or clock.ended():
        return replace(ladder, solver=ladder.lp_solver)
    tight, guide = tighten(problem, lp, clock)
    if isinstance(guide, Bottleneck):
        return replace(ladder, bound=np.inf, obstacle=guide)
    ladder = _searched(replace(ladder, bound=max(ladder.bound, guide.bound)), shelves, clock, seed, thorough)
    if ladder.bound == np.inf or not guide.exact:
        return ladder
    budget = THOROUGH if thorough and not ladder.proven else QUICK
    found = branch(tight, guide, ladder.plan, ladder.bound, budget, clock)
    if found is None:
        return ladder
    plans = [plan for plan in (ladder.plan, found.finish.plan) if plan is not None]
    return replace(
        ladder,
        plan=min(plans, key=problem.cost, default=None),
        bound=max(ladder.bound, found.finish.bound),
        solver=found.solver if found.finish.bound >= ladder.bound * (1 - PROVEN_GAP) else OWN,
        cbc_failed=ladder.cbc_failed or found.solver == HIGHS,
    )
