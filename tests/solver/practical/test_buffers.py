"""Trips against overflow, held to SciPy's LP solver and to brute force."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from catchment.solver.clock import Clock
from catchment.solver.feasibility.shortage import Shelves
from catchment.solver.lp.pricing import nearest
from catchment.solver.overflow.convex_lp import MERGED, relax_convex
from catchment.solver.overflow.curves import overflow_curves
from catchment.solver.overflow.risk import Day
from catchment.solver.practical.buffers import solve_buffered
from catchment.solver.problem import make_problem


def village(seed, items, shops, spare):
    rng = np.random.default_rng(seed)
    parcels, limit = rng.uniform(3, 20, items), rng.uniform(0.7, 1.3, shops)
    volume = parcels * rng.uniform(0.01, 0.02, items)
    limit *= (1 + spare) * volume.sum() / limit.sum()
    problem = make_problem(*rng.uniform(0, 3000, (2, items)), parcels, volume, *rng.uniform(0, 3000, (2, shops)), limit)
    metres = np.hypot(problem.x[:, None] - problem.shop_x, problem.y[:, None] - problem.shop_y)
    return problem, Day(parcels, volume, limit, 0 * limit, 0.1, 1.0), parcels[:, None] * metres


@pytest.mark.parametrize("seed", range(5))
def test_the_convex_lp_is_exact(seed):
    problem, day, costs = village(seed, 40, 4, 0.03 + 0.15 * seed)
    curves = overflow_curves(day, 20_000, nearest(problem), problem.limit)
    rises, widths = np.diff(curves.cost[:, ::MERGED]), MERGED * curves.step
    once = np.hstack((np.kron(np.eye(40), np.ones(4)), np.zeros((40, rises.size))))
    loads = np.hstack((np.kron(problem.volume, np.eye(4)), -np.kron(np.diag(widths), np.ones(rises.shape[1]))))
    best = linprog(np.append(costs, rises), loads, curves.first, once, np.ones(40), bounds=(0, 1))
    assert relax_convex(problem, curves, Clock()).bound == pytest.approx(best.fun)


@pytest.mark.parametrize("seed", range(12))
def test_small_plans_match_brute_force(seed):
    problem, day, costs = village(seed, 8, 3, [0.15, 0.4, 1][seed % 3])
    solution, weighing = solve_buffered(problem, Shelves(problem.limit, 0 * problem.limit), day, 20_000, Clock())
    plans = np.array(list(itertools.product(range(3), repeat=8)))
    total, curves = costs[np.arange(8), plans].sum(axis=1), weighing.curves
    for shop in range(3):
        load, knots = (plans == shop) @ problem.volume, curves.first[shop] + curves.step[shop] * np.arange(97)
        total += np.where(load <= problem.limit[shop], np.interp(load, knots, curves.cost[shop]), np.inf)
    assert problem.fits(solution.plan)
    assert weighing.cost(problem, solution.plan) == pytest.approx(total.min())
