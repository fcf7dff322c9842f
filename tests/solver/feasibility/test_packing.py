"""The search for any plan that fits."""

import numpy as np
import pytest

from catchment.solver.clock import Clock
from catchment.solver.feasibility.annealing import repacked
from catchment.solver.feasibility.packing import pack, spill, take_free_gains
from tests.support.problems import cost_matrix, every_plan, random_problem


@pytest.mark.parametrize("seed", range(5))
def test_packing_finds_a_planted_tight_fit(seed):
    problem, rng = random_problem(seed, 60, 15), np.random.default_rng(seed)
    problem = problem.with_limit(1.01 * problem.loads(np.arange(60) % 15))
    assert problem.fits(pack(problem, cost_matrix(problem).argmin(axis=1), np.zeros(15), rng, Clock()))


def test_spilling_and_free_gains_leave_no_cheaper_shop_with_room():
    problem = random_problem(3, 1500, 12, rules=True)
    cost = cost_matrix(problem)
    plan = take_free_gains(problem, spill(problem, cost.argmin(axis=1), np.zeros(12)))
    assert problem.fits(plan)
    has_room = problem.volume[:, None] <= problem.limit - problem.loads(plan)
    assert not (has_room & (cost < cost[np.arange(1500), plan, None] - 1e-6)).any()


def test_repacking_finds_the_best_of_the_few_plans_that_fit():
    seen = 0
    for seed in range(12):
        problem = random_problem(seed, 9, 3, spare=0.03)
        costs, loads = every_plan(cost_matrix(problem), problem.volume)
        fitting = np.flatnonzero((loads <= problem.limit).all(axis=1))
        if len(fitting) > 1:
            worst, seen = np.array(np.unravel_index(fitting[costs[fitting].argmax()], [3] * 9)), seen + 1
            heat = problem.cost(worst) / 9
            plan = repacked(problem, worst, 4 * heat / problem.volume.mean(), heat, np.random.default_rng(0), Clock())
            assert problem.cost(plan) == pytest.approx(costs[fitting].min())
    assert seen > 5
