"""One problem's bounds, a stage at a time: LP ≤ integer bound ≤ best plan. Each holds if the next has no time."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import PROVEN_GAP, Ints
from catchment.solver.auto.method import solve_auto
from catchment.solver.bounds.formulation import HIGHS, OWN
from catchment.solver.bounds.integer import QUICK, THOROUGH, branch
from catchment.solver.bounds.linear import confirm_lp
from catchment.solver.clock import Clock
from catchment.solver.feasibility.shortage import Shelves
from catchment.solver.lp.infeasibility import Bottleneck
from catchment.solver.lp.relaxation import Relaxation, at_no_price, relax
from catchment.solver.lp.tightening import tighten
from catchment.solver.problem import Problem
from catchment.solver.proof.lower_bound import is_closed

OWN_SEARCH_SHARE = 0.7
"""Of a level's time. CBC gets what is left."""


@dataclass(frozen=True, eq=False)
class BoundStages:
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


def relaxed(problem: Problem, clock: Clock) -> BoundStages:
    found = at_no_price(problem) if clock.overdue() else relax(problem, clock)
    if isinstance(found, Bottleneck):
        return BoundStages(problem, np.inf, obstacle=found)
    return (
        BoundStages(problem, found.bound, lp=found, lp_solver=OWN) if found.exact else BoundStages(problem, found.bound)
    )


def confirmed(stages: BoundStages, clock: Clock) -> BoundStages:
    """With the LP solved again through PuLP."""
    if stages.lp is None:
        return stages
    solver, failed = confirm_lp(stages.problem, stages.lp, clock)
    return replace(stages, lp_solver=solver, cbc_failed=failed)


def _searched(stages: BoundStages, shelves: Shelves, clock: Clock, seed: int, thorough: bool) -> BoundStages:
    """With the plan and the bound of `auto`, unless that had to stretch the shelves."""
    problem = stages.problem
    found = solve_auto(problem, shelves, clock.share(OWN_SEARCH_SHARE), seed=seed, thorough=thorough)
    if not problem.fits(found.plan):
        return replace(stages, bound=np.inf) if found.limits.proven else stages
    return replace(stages, plan=found.plan, bound=max(stages.bound, found.lower_bound))


def made_whole(stages: BoundStages, shelves: Shelves, clock: Clock, *, seed: int, thorough: bool) -> BoundStages:
    """With the best plan and the best bound of our own search and of CBC, which starts from that plan."""
    if stages.lp is None:
        return stages
    problem, lp, rounded = stages.problem, stages.lp, stages.lp.rounded()
    stages = replace(stages, plan=rounded if problem.fits(rounded) else None)
    if stages.proven or clock.ended():
        return replace(stages, solver=stages.lp_solver)
    tight, guide = tighten(problem, lp, clock)
    if isinstance(guide, Bottleneck):
        return replace(stages, bound=np.inf, obstacle=guide)
    stages = _searched(replace(stages, bound=max(stages.bound, guide.bound)), shelves, clock, seed, thorough)
    if stages.bound == np.inf or not guide.exact:
        return stages
    budget = THOROUGH if thorough and not stages.proven else QUICK
    found = branch(tight, guide, stages.plan, stages.bound, budget, clock)
    if found is None:
        return stages
    plans = [plan for plan in (stages.plan, found.finish.plan) if plan is not None]
    return replace(
        stages,
        plan=min(plans, key=problem.cost, default=None),
        bound=max(stages.bound, found.finish.bound),
        solver=found.solver if found.finish.bound >= stages.bound * (1 - PROVEN_GAP) else OWN,
        cbc_failed=stages.cbc_failed or found.solver == HIGHS,
    )
