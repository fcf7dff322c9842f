"""The LP bound. Our own prices pick the pairs that matter, and CBC's duals must then prove it over all pairs."""

from contextlib import suppress

import numpy as np
import pulp

from catchment.model.arrays import PROVEN_GAP, Floats
from catchment.solver.bounds.cbc import Cbc, CbcFailed
from catchment.solver.bounds.formulation import CBC, HIGHS, OWN, Formulation, in_time
from catchment.solver.clock import Clock
from catchment.solver.pricing import cheapest_pairs, price_bound, reduced_costs
from catchment.solver.problem import Pairs, Problem
from catchment.solver.relaxation import Relaxation

CANDIDATES_PER_ITEM = 4
LEAST_RIVALS = 2000
RIVALS_PER_SHOP = 4
ROUNDS = 10
SHARE_TOLERANCE = 1e-6
"""CBC prints eight digits."""


def _near_ties(problem: Problem, relaxation: Relaxation, rivals: int) -> Pairs:
    """The pairs that the LP uses, and about this many of their closest rivals."""
    pairs, used = cheapest_pairs(problem, relaxation.price, CANDIDATES_PER_ITEM), relaxation.shares
    reduced = reduced_costs(pairs, problem.volume, relaxation.price)
    reduced[pairs.find(used.item, used.shop)[pairs.find(used.item, used.shop) >= 0]] = np.inf
    per_volume = reduced / np.maximum(problem.volume[pairs.item], 1e-300)
    closest = np.argsort(per_volume, kind="stable")[:rivals]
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


def _confirms(solver: str, problem: Problem, relaxation: Relaxation, clock: Clock) -> bool:
    """Whether the solver finds shares and prices that meet. Pairs that undercut its prices join a new round."""
    rivals = max(LEAST_RIVALS, RIVALS_PER_SHOP * problem.shops)
    pairs = _near_ties(problem, relaxation, rivals)
    for _ in range(ROUNDS):
        if not in_time(np.count_nonzero(pairs.sizes[pairs.item] > 1), clock):
            break
        model = Formulation(problem, pairs, whole=False)
        seconds = min(clock.left_s, 1e7)
        model.lp.solve(
            Cbc(clock, mip=False) if solver == CBC else pulp.HiGHS(mip=False, msg=False, threads=1, timeLimit=seconds)
        )
        if not _is_solution(problem, pairs, model.shares(), relaxation.bound):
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
    if problem.items == cheapest_pairs(problem, relaxation.price, 2).sizes.sum() or clock.ended():
        return OWN, False
    with suppress(CbcFailed):
        return CBC if _confirms(CBC, problem, relaxation, clock) else OWN, False
    return HIGHS if _confirms(HIGHS, problem, relaxation, clock) else OWN, True
