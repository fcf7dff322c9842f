"""Seeded problems, and answers to them that share no code with the solver."""

import itertools

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from catchment.solver.auto.method import solve_auto
from catchment.solver.clock import Clock
from catchment.solver.feasibility.shortage import Shelves
from catchment.solver.problem import Pairs, make_problem


def random_problem(seed, items, shops, spare=0.1, rules=False):
    rng = np.random.default_rng(seed)
    parcels = rng.lognormal(0, 0.7, items).round(2) + 0.01
    volume = (parcels * rng.lognormal(-4, 0.4, items)).round(5) + 1e-5
    share = rng.uniform(0.4, 1.6, shops)
    places, limit = rng.uniform(0, 3000, (4, max(items, shops))), (1 + spare) * volume.sum() * share / share.sum()
    options = {}
    if rules:
        barred = np.flatnonzero(rng.random(items) < 0.3)
        options = {
            "current": rng.integers(-1, shops, items),
            "penalty": 150.0,
            "barred": Pairs.of(items, barred, rng.integers(shops, size=len(barred))),
        }
    return make_problem(*places[:2, :items], parcels, volume, *places[2:, :shops], limit, **options)


def even_problem(seed, spare):
    """No item is too large for the largest shop."""
    problem = random_problem(seed, 8, 3)
    volume = np.random.default_rng(seed).uniform(1, 2, 8)
    return problem._replace(volume=volume).with_limit(problem.limit * (1 + spare) * volume.sum() / problem.limit.sum())


def small_problem(seed):
    return random_problem(seed, 8, 3, spare=[0.05, 0.2, 0.6][seed % 3], rules=seed % 2)


def street(homes, volumes, shops, limits, parcels=None, **options):
    """A problem along a line, small enough to check by hand."""
    homes, shops = np.array(homes, float), np.array(shops, float)
    parcels = np.ones(len(homes)) if parcels is None else np.array(parcels, float)
    return make_problem(homes, 0 * homes, parcels, volumes, shops, 0 * shops, limits, **options)


def solved(problem, clock=None, **options):
    return solve_auto(problem, Shelves(problem.limit, 0 * problem.limit), clock or Clock(), **options)


def cost_matrix(problem):
    """Items by shops, infinite where a pair is not allowed."""
    metres = np.hypot(problem.x[:, None] - problem.shop_x, problem.y[:, None] - problem.shop_y)
    metres[metres > problem.reach[:, None]] = np.inf
    metres[problem.barred.item, problem.barred.shop] = np.inf
    metres[problem.listed.item] = np.inf
    metres[problem.listed.item, problem.listed.shop] = problem.listed.value
    moved = (problem.current[:, None] >= 0) & (problem.current[:, None] != np.arange(problem.shops))
    return problem.parcels[:, None] * (metres + problem.penalty * moved)


def every_plan(cost, volume):
    """The cost and the loads of each plan."""
    items, shops = cost.shape
    plans = np.array(list(itertools.product(range(shops), repeat=items)))
    loads = np.stack([(plans == shop) @ volume for shop in range(shops)], axis=1)
    return cost[np.arange(items), plans].sum(axis=1), loads


def optimum(cost, volume, limit):
    """Infinite where nothing fits."""
    costs, loads = every_plan(cost, volume)
    return costs[(loads <= limit + 1e-7).all(axis=1)].min(initial=np.inf)


def lp_of(cost, volume, limit):
    """By SciPy's HiGHS on the dense model, or None where it has no solution."""
    item, shop = np.nonzero(np.isfinite(cost))
    column = np.arange(len(item))
    answer = linprog(
        cost[item, shop],
        A_ub=sparse.csr_array((volume[item], (shop, column)), shape=(len(limit), len(item))),
        b_ub=limit,
        A_eq=sparse.csr_array((np.ones(len(item)), (item, column))),
        b_eq=np.ones(len(cost)),
    )
    return answer.fun if answer.status == 0 else None


def lp_value(problem):
    return lp_of(cost_matrix(problem), problem.volume, problem.limit)


def mip_value(problem, overload=False):
    """By SciPy's HiGHS on the dense model: the least cost within the limits, or the least total `overload`."""
    cost = cost_matrix(problem)
    item, shop = np.nonzero(np.isfinite(cost))
    column, shops = np.arange(len(item)), problem.shops
    once = sparse.csr_array((np.ones(len(item)), (item, column)), shape=(problem.items, len(item) + shops))
    loads = sparse.csr_array((1000 * problem.volume[item], (shop, column)), shape=(shops, len(item)))
    within = LinearConstraint(sparse.hstack((loads, -sparse.eye_array(shops))), ub=1000 * problem.limit + 1e-4)
    is_excess = np.arange(len(item) + shops) >= len(item)
    return milp(
        is_excess / 1000 if overload else np.pad(cost[item, shop], (0, shops)),
        constraints=[LinearConstraint(once, 1, 1), within],
        integrality=~is_excess,
        bounds=Bounds(0, np.where(is_excess, np.inf if overload else 0, 1)),
        options={"mip_rel_gap": 0},
    ).fun
