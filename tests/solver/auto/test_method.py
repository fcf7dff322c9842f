import numpy as np
import pytest

from catchment.solver.auto.params import SearchParams
from catchment.solver.clock import Clock
from tests.support.problems import cost_matrix, optimum, random_problem, small_problem, solved, street


@pytest.mark.parametrize("seed", range(60))
def test_small_problems_match_brute_force(seed):
    problem = small_problem(seed)
    solution, cost = solved(problem, seed=seed), cost_matrix(problem)
    fits = np.isfinite(optimum(cost, problem.volume, problem.limit))
    assert problem.fits(solution.plan) == fits
    assert solution.limits.proven == (not fits)
    best = optimum(cost, problem.volume, solution.limits.limit)
    assert solution.lp_bound - 1e-6 <= solution.lower_bound <= best + 1e-6
    assert cost[np.arange(8), solution.plan].sum() == pytest.approx(best)
    assert solution.lower_bound == pytest.approx(best, rel=1e-5)


def test_the_generations_improve_on_the_starts():
    kept = []
    for problem in (random_problem(seed, 2500, 25) for seed in range(4)):
        solution = solved(problem)
        assert problem.fits(solution.plan)
        assert problem.cost(solution.plan) < 1.001 * solution.lp_bound
        start, end = (min(solution.statistics[n].costs) - solution.lp_bound for n in (0, -1))
        kept.append(end / start)
    assert np.mean(kept) < 0.95


def test_the_seed_decides_the_plan_and_the_number_of_threads_does_not(monkeypatch):
    problem, plans = random_problem(6, 2000, 20), []
    for threads, seed in [("1", 3), ("4", 3), ("4", 4)]:
        monkeypatch.setenv("CATCHMENT_THREADS", threads)
        solution = solved(problem, seed=seed)
        plans.append((solution.plan.tolist(), solution.lower_bound, solution.statistics[0].costs))
    assert plans[0] == plans[1] != plans[2]


def test_stopping_keeps_the_best_plan_so_far():
    problem, told = random_problem(7, 2000, 20), []

    def listen(stage, cost, bound, generation):
        told.extend([cost] if stage == "searching" else [])

    solution = solved(problem, Clock(3600, lambda: len(told) >= 2, listen), thorough=True)
    assert (solution.stopped_by, len(told)) == ("user", 2)
    assert problem.fits(solution.plan)
    assert problem.cost(solution.plan) <= told[-1] + 1e-6


def test_a_clock_that_ran_out_long_ago_still_gives_a_plan_that_fits():
    problem = random_problem(8, 4000, 30)
    solution = solved(problem, Clock(1.0, started=-1e6))
    assert solution.stopped_by == "time_limit"
    assert problem.fits(solution.plan)
    assert solution.lower_bound <= solved(problem).lp_bound


def test_thorough_uses_its_time_and_is_no_worse():
    problem = random_problem(9, 1200, 12)
    quick, generations = solved(problem), []
    clock = Clock(3600, lambda: len(generations) > 5 * len(quick.statistics), lambda *told: generations.append(told))
    thorough = solved(problem, clock, thorough=True)
    assert len(thorough.statistics) > len(quick.statistics)
    assert problem.fits(thorough.plan)
    assert problem.cost(thorough.plan) <= problem.cost(quick.plan) + 1e-6


def test_a_given_start_is_never_lost():
    problem = random_problem(10, 1500, 15)
    good = solved(problem).plan
    hasty = SearchParams(population=2, beam=8, start_sweeps=0, patience=0)
    assert problem.cost(solved(problem, starts=(good,), params=hasty).plan) <= problem.cost(good) + 1e-6


def test_identical_volumes_are_solved_to_optimality():
    problem = random_problem(11, 3000, 20)
    problem = problem._replace(volume=np.full(3000, problem.volume.mean()))
    solution = solved(problem)
    assert problem.fits(solution.plan)
    assert problem.cost(solution.plan) == pytest.approx(solution.lower_bound, rel=1e-9)


def test_one_very_large_item_among_small_ones():
    problem = random_problem(12, 3000, 10, spare=0.2)
    limit, volume, parcels = problem.limit, problem.volume.copy(), problem.parcels.copy()
    volume[:6], parcels[:6] = 0.3 * limit.min(), 0.3 * limit.min() * parcels.sum() / volume.sum()
    problem = problem._replace(volume=volume, parcels=parcels)
    solution = solved(problem)
    assert problem.fits(solution.plan)
    assert problem.cost(solution.plan) < 1.003 * solution.lp_bound


@pytest.mark.parametrize(
    ("problem", "plan"),
    [
        (street([1, 2, 3], [1, 1, 1], [0], [3]), [0, 0, 0]),
        (street([19], [1], [0, 10, 20, 30], [1, 1, 1, 1]), [2]),
        (street([1, 2, 99], [1, 0, 0], [0, 100], [0, 5], parcels=[1, 0, 0]), [1, 0, 1]),
        (street([1, 2], [1, 1], [0, 50, 100], [1, 5, 5], parcels=[1, 0]), [0, 1]),
        (street([5, 5, 5], [1, 2, 4], [5, 5], [3, 4]), [0, 0, 1]),
        (street([1, 2, 3, 4], [0.1, 0.2, 0.3, 0.7], [0, 9], [0.6, 0.7]), [0, 0, 0, 1]),
        (street([1, 8], [0, 0], [0, 9], [0, 0], parcels=[0, 0]), [0, 1]),
    ],
    ids=["one shop", "more shops", "no capacity", "no parcels", "one spot", "exact fit", "nothing at all"],
)
def test_edges(problem, plan):
    solution = solved(problem)
    assert solution.plan.tolist() == plan
    assert (solution.limits.limit == problem.limit).all()
