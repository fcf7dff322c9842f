"""The exact finish for small or coarse problems: the integer model on the pairs that could still help, by HiGHS."""

from dataclasses import dataclass

import highspy
import numpy as np

from catchment.model.arrays import PROVEN_GAP, TOLERANCE_M3, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.lp.pricing import cheapest_pairs, reduced_costs
from catchment.solver.lp.relaxation import Relaxation
from catchment.solver.problem import Pairs, Problem

LITRES = 1000.0
"""Rows are in litres, which puts the solver's tolerance well below ours."""
NODE_LIMITED_OPTIONS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
"""Sub-searches and strong branching would take many seconds that a limit on nodes does not count."""


@dataclass(frozen=True, eq=False)
class MipResult:
    """The best plan found, if any. No plan costs less than `bound`, which is infinite if none exists."""

    plan: Ints | None
    bound: float


def promising_pairs(problem: Problem, guide: Relaxation, gap: float, most: int) -> tuple[Pairs, float]:
    """About `most` pairs of least reduced cost, none above `gap`, and the least that a plan with another pair costs.

    `guide` is the problem's LP without the pairs where an item alone is too large. An item without volume needs only
    its cheapest pair.
    """
    count = min(max(3 * most // problem.items, 4), problem.shops)
    pairs, asked = cheapest_pairs(problem, guide.price, count, problem.limit), np.full(problem.items, count)
    empty = problem.volume == 0
    if empty.any():
        needed = ~empty[pairs.item]
        needed[pairs.least(pairs.value)[empty]] = True
        pairs = pairs.where(needed)
    while True:
        reduced = reduced_costs(pairs, problem.volume, guide.price)
        rank = min(problem.items + most, len(reduced) - 1)
        keep = reduced <= min(gap, np.partition(reduced, rank)[rank])
        complete = (pairs.sizes < asked) | (asked == problem.shops)
        unlisted = np.where(complete, np.inf, np.maximum.reduceat(reduced, pairs.start[:-1]))
        cut_short = np.flatnonzero(unlisted <= reduced[keep].max())
        if not len(cut_short) or len(cut_short) * count > most:
            break
        count = asked[cut_short] = min(4 * count, problem.shops)
        more = cheapest_pairs(problem.take(cut_short), guide.price, count, problem.limit)
        pairs = pairs.joined(cut_short[more.item], more.shop, more.value)
    beyond = min(reduced[~keep].min(initial=np.inf), unlisted.min(initial=np.inf))
    return pairs.where(keep), guide.bound + float(beyond)


def _model(problem: Problem, pairs: Pairs, volume: Floats) -> highspy.HighsLp:
    columns, model = len(pairs.shop), highspy.HighsLp()
    model.num_col_, model.num_row_ = columns, problem.items + problem.shops
    model.col_cost_, model.col_lower_, model.col_upper_ = pairs.value, np.zeros(columns), np.ones(columns)
    model.row_lower_ = np.concatenate((np.ones(problem.items), np.full(problem.shops, -np.inf)))
    model.row_upper_ = np.concatenate((np.ones(problem.items), LITRES * (problem.limit + 0.9 * TOLERANCE_M3)))
    model.a_matrix_.start_ = np.arange(0, 2 * columns + 1, 2)
    model.a_matrix_.index_ = np.column_stack((pairs.item, problem.items + pairs.shop)).ravel()
    model.a_matrix_.value_ = np.column_stack((np.ones(columns), LITRES * volume)).ravel()
    model.integrality_ = [highspy.HighsVarType.kInteger] * columns
    return model


def _highs(model: highspy.HighsLp, clock: Clock, nodes: int | None) -> highspy.Highs:
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": PROVEN_GAP / 10, "mip_abs_gap": 0.0}
    options |= {"time_limit": clock.left_s, "mip_max_nodes": nodes or 2**31 - 1, "mip_feasibility_tolerance": 1e-7}
    options |= NODE_LIMITED_OPTIONS if nodes else {}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.passModel(model)
    highs.cbMipInterrupt += lambda event: event.interrupt(bool(clock.ended()))
    return highs


def _run(highs: highspy.Highs, pairs: Pairs, start: Ints | None) -> MipResult:
    if start is not None:
        chosen = (pairs.shop == start[pairs.item]).astype(float)
        highs.setSolution(len(chosen), np.arange(len(chosen), dtype=np.int32), chosen)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return MipResult(None, np.inf if start is None else -np.inf)
    info = highs.getInfo()
    bound = info.mip_dual_bound if info.valid and np.isfinite(info.mip_dual_bound) else -np.inf
    if not highs.getSolution().value_valid:
        return MipResult(None, bound)
    return MipResult(pairs.shop[pairs.least(-np.array(highs.getSolution().col_value[: len(pairs.shop)]))], bound)


def solve_exactly(
    problem: Problem, pairs: Pairs, start: Ints | None, clock: Clock, nodes: int | None = None
) -> MipResult:
    """Branch and bound over these pairs, whose values are their costs. The bound holds for these pairs only.

    A limit on `nodes`, unlike one on time, gives the same answer on every run.
    """
    if not pairs.sizes.all():
        return MipResult(None, np.inf)
    found = _run(_highs(_model(problem, pairs, problem.volume[pairs.item]), clock, nodes), pairs, start)
    return found if found.plan is None or problem.fits(found.plan) else MipResult(None, found.bound)


def solve_overload(problem: Problem, pairs: Pairs, start: Ints, clock: Clock, nodes: int) -> MipResult:
    """The same for the least total overload, in m³. What an item alone overfills is its pair's cost."""
    volume, shops = problem.volume[pairs.item], np.arange(problem.shops, dtype=np.int32)
    alone, ones = np.maximum(volume - problem.limit[pairs.shop] - 0.9 * TOLERANCE_M3, 0), np.ones(problem.shops)
    highs = _highs(_model(problem, pairs._replace(value=LITRES * alone), volume - alone), clock, nodes)
    highs.addCols(len(shops), ones, 0 * ones, np.inf * ones, len(shops), shops, problem.items + shops, -ones)
    found = _run(highs, pairs, start)
    return MipResult(found.plan, found.bound / LITRES)
