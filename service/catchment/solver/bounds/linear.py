"""The LP bound. Our own prices pick the pairs that matter, and CBC's duals must then prove it over all pairs."""

from contextlib import suppress

import numpy as np
import pulp

from catchment.model.arrays import NONE, PROVEN_GAP, Floats
from catchment.solver.bounds.cbc import Cbc, CbcFailed
from catchment.solver.bounds.formulation import CBC, HIGHS, OWN, Formulation, worth_building
from catchment.solver.clock import Clock
from catchment.solver.lp.pricing import cheapest_pairs, price_bound, reduced_costs
from catchment.solver.lp.relaxation import Relaxation
from catchment.solver.problem import Pairs, Problem

CANDIDATES_PER_ITEM = 4
LEAST_ALTERNATIVES = 2000
ALTERNATIVES_PER_SHOP = 4
ROUNDS = 10
SHARE_TOLERANCE = 1e-6
"""CBC prints eight digits."""


def _near_ties(problem: Problem, relaxation: Relaxation, alternatives: int) -> Pairs:
    """The pairs that the LP uses, and about this many others: those that the least change in prices brings in."""
    pairs, used = cheapest_pairs(problem, relaxation.price, CANDIDATES_PER_ITEM), relaxation.shares
    reduced = reduced_costs(pairs, problem.volume, relaxation.price)
    volume = problem.volume[pairs.item]
    unused = np.flatnonzero((used.find(pairs.item, pairs.shop) == NONE) & (volume > 0))
    closest = unused[np.argsort(reduced[unused] / volume[unused], kind="stable")[:alternatives]]
    used = used._replace(value=problem.costs(used.item, used.shop))
    return used.joined(pairs.item[closest], pairs.shop[closest], pairs.value[closest])


def _is_solution(problem: Problem, pairs: Pairs, shares: Floats, bound: float) -> bool:
    """Whether these shares place every item, fit, and cost no more than the bound."""
    load = np.bincount(pairs.shop, shares * problem.volume[pairs.item], problem.shops)
    return bool(
        shares.min() >= -SHARE_TOLERANCE
        and np.abs(np.bincount(pairs.item, shares) - 1).max() <= SHARE_TOLERANCE
        and (load <= problem.limit + SHARE_TOLERANCE * (1 + problem.limit)).all()
        and shares @ pairs.value <= bound * (1 + PROVEN_GAP) + 1e-9
    )


def _engine(solver: str, clock: Clock) -> pulp.LpSolver:
    if solver == CBC:
        return Cbc(clock, mip=False)
    return pulp.HiGHS(mip=False, msg=False, threads=1, timeLimit=clock.left_s)


def _confirms(solver: str, problem: Problem, relaxation: Relaxation, clock: Clock) -> bool:
    """Whether the solver finds shares and prices that meet. Pairs that undercut its prices join a new round."""
    alternatives = max(LEAST_ALTERNATIVES, ALTERNATIVES_PER_SHOP * problem.shops)
    pairs = _near_ties(problem, relaxation, alternatives)
    for _ in range(ROUNDS):
        if not worth_building(pairs, clock):
            break
        model, engine = Formulation(problem, pairs, whole=False), _engine(solver, clock)
        model.lp.solve(engine)
        if not _is_solution(problem, pairs, model.shares(), relaxation.bound):
            if isinstance(engine, Cbc) and engine.verdict.startswith(("Optimal", "Infeasible")):
                raise CbcFailed(f"its shares do not hold: {engine.verdict}")
            break
        price = model.prices()
        if price_bound(problem, price) >= relaxation.bound * (1 - PROVEN_GAP):
            return True
        best, known = cheapest_pairs(problem, price, 1), len(pairs.shop)
        pairs = pairs.joined(best.item, best.shop, best.value)
        if len(pairs.shop) == known:
            break
    return False


def confirm_lp(problem: Problem, relaxation: Relaxation, clock: Clock) -> tuple[str, bool]:
    """Who reached the exact relaxation's bound, and whether CBC failed. Out of time, our own prices stand as proof."""
    if clock.ended():
        return OWN, False
    with suppress(CbcFailed):
        return CBC if _confirms(CBC, problem, relaxation, clock) else OWN, False
    return HIGHS if _confirms(HIGHS, problem, relaxation, clock) else OWN, True
