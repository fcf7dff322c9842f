"""The least total overload, against brute force and a MIP solver."""

import numpy as np
import pytest

from catchment.solver.clock import Clock
from catchment.solver.feasibility import least_overload
from catchment.solver.feasibility.least_overload import is_least, least_overloaded
from catchment.solver.feasibility.packing import overload
from catchment.solver.lp.pricing import nearest
from tests.support.problems import cost_matrix, every_plan, mip_value, random_problem, solved, street


def test_only_the_least_overload_is_called_so():
    called = 0
    for seed in range(30):
        problem = random_problem(seed, 6, 3, spare=[-0.2, 0.01][seed % 2], rules=True)
        costs, loads = every_plan(cost_matrix(problem), problem.volume)
        allowed, excess = np.flatnonzero(np.isfinite(costs)), np.maximum(loads - problem.limit, 0).sum(axis=1)
        plan, bound = least_overloaded(problem, nearest(problem), Clock())
        assert (overload(problem, plan), bound) == pytest.approx((excess[allowed].min(),) * 2, abs=2e-6)
        for row in allowed[np.argsort(excess[allowed])[:30:3]]:
            if is_least(problem, np.array(np.unravel_index(row, [3] * 6))):
                assert excess[row] <= excess[allowed].min() + 1e-4
                called += 1
    assert called > 20


@pytest.mark.parametrize("annealing", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_few_large_areas_get_the_least_overload(seed, annealing, monkeypatch):
    if not annealing:
        monkeypatch.setattr(least_overload, "annealed", lambda problem, plan, rng, clock: plan)
    problem = random_problem(seed, 13, 10, spare=0.1, rules=seed % 2)
    solution = solved(problem)
    assert overload(problem, solution.plan) == pytest.approx(mip_value(problem, overload=True), abs=1e-5)
    assert solution.limits.proven == (not problem.fits(solution.plan))
    assert is_least(problem, solution.plan, solution.limits.least_overload)


def test_a_lock_that_overfills_its_shop_proves_the_overload():
    problem = street([0, 1, 2, 90], [2, 2, 1, 1], [0, 100], [3, 9]).pinned(np.array([0, 1]), np.array([0, 0]))
    assert is_least(problem, np.array([0, 0, 1, 1]))
    assert not is_least(problem, np.array([0, 0, 0, 1]))
