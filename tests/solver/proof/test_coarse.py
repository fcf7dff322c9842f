"""The knapsack bound for coarse items, with its districts and its branching, against brute force and a MIP solver."""

import itertools

import numpy as np
import pytest

from catchment.solver.auto.search import set_up
from catchment.solver.clock import Clock
from catchment.solver.proof.coarse_dual import branched, coarse_dual, district_bound
from catchment.solver.proof.knapsack import best_pick, workspace
from tests.support.problems import cost_matrix, every_plan, mip_value, random_problem, small_problem, solved


@pytest.mark.parametrize("slack", [0.0, 0.3])
def test_a_pick_is_within_its_slack_of_the_best(slack):
    masks, space = np.array(list(itertools.product((0, 1), repeat=11))), workspace(11)
    for rng in map(np.random.default_rng, range(60)):
        space.rate[:], space.size[:], room = -np.sort(-rng.uniform(1, 2, 11)), rng.exponential(1, 11), rng.uniform(0, 9)
        profit = space.rate * space.size
        value, _ = best_pick(space, 11, room, -1.0, slack)
        assert space.taken @ space.size <= room
        assert (masks @ profit)[masks @ space.size <= room].max() - 1e-9 <= value <= space.taken @ profit + slack + 1e-9


def test_from_the_worst_plan_branching_finds_and_proves_the_best():
    seen = 0
    for problem in map(small_problem, range(60)):
        costs, loads = every_plan(cost_matrix(problem), problem.volume)
        fitting = np.flatnonzero((loads <= problem.limit).all(axis=1) & np.isfinite(costs))
        if len(fitting) > 1:
            worst = np.array(np.unravel_index(fitting[costs[fitting].argmax()], [3] * 8))
            setup, best, seen = set_up(problem, Clock()), costs[fitting].min(), seen + 1
            dual = coarse_dual(setup.tight, setup.guide, worst, Clock(), 90)
            assert district_bound(setup.tight, dual, setup.guide, worst, Clock(), 90) <= best + 1e-6
            plan, bound = branched(setup.tight, dual, worst, Clock(), 1e9)
            assert problem.fits(plan)
            assert problem.cost(plan) == pytest.approx(best)
            assert 0.9999 * best <= bound <= best + 1e-6
    assert seen > 30


def test_districts_raise_the_bound_and_keep_it_below_the_optimum():
    raised = 0
    for seed in range(6):
        problem = random_problem(seed, 48, 6, spare=0.2, rules=seed % 2)
        best, setup, solution = mip_value(problem), set_up(problem, Clock()), solved(problem)
        dual = coarse_dual(setup.tight, setup.guide, solution.plan, Clock(), 360)
        bound = district_bound(setup.tight, dual, setup.guide, solution.plan, Clock(), 720)
        assert max(bound, solution.lower_bound) <= best * (1 + 1e-9)
        assert problem.cost(solution.plan) == pytest.approx(best, rel=1e-5)
        raised += bound > dual.bound * 1.0001
    assert raised


@pytest.mark.parametrize(("items", "shops", "spare", "gap"), [(300, 28, 0.15, 0.005), (300, 150, 0.8, 0.02)])
def test_coarse_plans_are_near_their_bound_on_any_number_of_cores(items, shops, spare, gap, monkeypatch):
    problem, solutions = random_problem(3, items, shops, spare), []
    for threads in "13":
        monkeypatch.setenv("CATCHMENT_THREADS", threads)
        solutions.append(solved(problem))
    assert np.array_equal(solutions[0].plan, solutions[1].plan)
    assert problem.cost(solutions[0].plan) <= (1 + gap) * solutions[0].lower_bound
