"""Branch and bound by CBC, from our own plan, on the pairs with the least reduced cost.

A plan that uses a pair which was left out costs at least the LP bound plus that pair's reduced cost. So the lesser of
that figure and CBC's bound holds for every plan.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import PROVEN_GAP, Ints
from catchment.solver.bounds.cbc import Cbc, CbcFailed
from catchment.solver.bounds.formulation import CBC, HIGHS, SCALED_COST, Formulation, variables, worth_building
from catchment.solver.clock import Clock
from catchment.solver.lp.relaxation import Relaxation
from catchment.solver.problem import Pairs, Problem
from catchment.solver.proof.highs_mip import MipResult, promising_pairs, solve_exactly

FEW_PAIRS = 500
"""Where no model of a workable size could raise the bound, CBC only looks for a better plan among this many."""
PAIRS_PER_S = 1000
"""A larger model would spend all its time at the root."""
ALLOWED_GAP = SCALED_COST * PROVEN_GAP / 1000
"""In CBC's units. It stops at this gap, and its printed figures are taken to be this much too high."""


@dataclass(frozen=True)
class Budget:
    """`work` is nodes × pairs, so that a small model is searched to the end."""

    pairs: int
    work: float
    seconds: float


QUICK = Budget(pairs=4000, work=200_000, seconds=10.0)
THOROUGH = Budget(pairs=40_000, work=np.inf, seconds=np.inf)


@dataclass(frozen=True, eq=False)
class Branching:
    """`finish` holds for all plans. HiGHS is the `solver` only where CBC failed."""

    finish: MipResult
    solver: str


def _claimed_bound(cbc: Cbc) -> float:
    """In CBC's units. Only a search that ran to its end has the plan's cost as its bound."""
    if cbc.verdict.startswith(("Infeasible", "Integer infeasible")):
        return np.inf
    name = "Objective value" if cbc.verdict.startswith("Optimal") else "Lower bound"
    found = re.search(rf"^{name}:\s+(\S+)", cbc.log, re.MULTILINE)
    return float(found[1]) - ALLOWED_GAP if found else -np.inf


def _by_cbc(problem: Problem, pairs: Pairs, start: Ints | None, clock: Clock, nodes: int | None) -> MipResult:
    """CBC's plan counts if it fits, and its bound if no known plan beats it. HiGHS checks a claim that nothing fits."""
    model = Formulation(problem, pairs, whole=True)
    if start is not None:
        model.start_from(start)
    # Preprocessing gains nothing on this model, and has called feasible models infeasible. With an increment of zero,
    # a plan that is only a little better is not passed over.
    options = ["preprocess off", "increment 0"]
    cbc = Cbc(clock, warmStart=start is not None, maxNodes=nodes, gapRel=0, gapAbs=ALLOWED_GAP, options=options)
    model.lp.solve(cbc)
    bound = model.cost(_claimed_bound(cbc))
    plans = [plan for plan in (start, model.plan()) if plan is not None and problem.fits(plan)]
    if bound == np.inf and not plans:
        return solve_exactly(problem, pairs, None, clock, nodes)
    best = min(plans, key=problem.cost, default=None)
    if best is not None and bound > problem.cost(best) * (1 + PROVEN_GAP):
        raise CbcFailed(f"a plan beats its bound: {cbc.verdict}")
    return MipResult(best, bound)


def _core(problem: Problem, guide: Relaxation, start: Ints | None, known: float, most: int) -> tuple[Pairs, float]:
    """The pairs for the model, and the least that a plan costs which uses another."""
    weightless = np.flatnonzero(problem.volume == 0)
    settled = problem.pinned(weightless, guide.rounded()[weightless])
    if start is None:
        return promising_pairs(settled, guide, np.inf, most)
    gap, everything = max(problem.cost(start) - guide.bound, 0.0), np.arange(problem.items)
    pairs, otherwise = promising_pairs(settled, guide, gap, most)
    if otherwise <= known:
        pairs, otherwise = promising_pairs(settled, guide, gap, FEW_PAIRS)
    return pairs.joined(everything, start, problem.costs(everything, start)), otherwise


def branch(
    problem: Problem, guide: Relaxation, start: Ints | None, known: float, budget: Budget, clock: Clock
) -> Branching | None:
    """None if there is no time, or nothing to choose. `guide` is as `tighten` gives it; `known` is the bound so far."""
    if clock.ended():
        return None
    clock = replace(clock, limit_s=min(clock.limit_s, clock.seconds + budget.seconds))
    pairs, otherwise = _core(problem, guide, start, known, int(min(budget.pairs, PAIRS_PER_S * clock.left_s)))
    if not worth_building(pairs, clock):
        return None
    nodes = int(budget.work / variables(pairs)) if np.isfinite(budget.work) else None
    try:
        finish, solver = _by_cbc(problem, pairs, start, clock, nodes), CBC
    except CbcFailed:
        finish, solver = solve_exactly(problem, pairs, start, clock, nodes), HIGHS
    return Branching(MipResult(finish.plan, min(finish.bound, otherwise)), solver)
