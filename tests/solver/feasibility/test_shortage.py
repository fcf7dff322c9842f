import numpy as np
import pytest

from catchment.solver.auto.method import solve_auto
from catchment.solver.clock import Clock
from catchment.solver.feasibility.shortage import Shelves, make_room, stretch_until_packed
from tests.support.problems import cost_matrix, even_problem, every_plan, lp_value, random_problem, solved, street


@pytest.mark.parametrize("seed", range(20))
def test_the_factor_is_the_smallest_that_gives_a_plan(seed):
    problem = even_problem(seed, [-0.3, -0.02][seed % 2])
    reserved = np.array([0.5, 0.0, 1.0])
    shelves = Shelves(problem.limit + reserved, reserved)
    loads = every_plan(cost_matrix(problem), problem.volume)[1]
    smallest = max(((loads + reserved * (loads > 0)) / shelves.space).max(axis=1).min(), 1.0)
    limits = solve_auto(problem, shelves, Clock()).limits
    assert smallest - 1e-6 <= limits.factor <= smallest + 0.005
    assert limits.limit == pytest.approx(limits.factor * shelves.space - reserved)
    assert limits.proven == (smallest > 1)


def test_a_large_region_that_is_short_gets_one_factor():
    problem = random_problem(1, 3000, 20, spare=-0.2)
    solution = solved(problem)
    assert 1.25 <= solution.limits.factor <= 1.255
    assert solution.limits.proven
    assert problem.with_limit(solution.limits.factor * problem.limit).fits(solution.plan)


def test_a_lock_raises_only_its_own_shop():
    problem = street([0, 1, 2, 90], [2, 2, 1, 1], [0, 100], [3, 9]).pinned(np.array([0, 1]), np.array([0, 0]))
    solution = solved(problem)
    assert (solution.limits.limit.tolist(), solution.limits.factor, solution.limits.proven) == ([4, 9], 1, True)
    assert solution.plan.tolist() == [0, 0, 1, 1]


def test_an_oversized_item_goes_to_the_shop_that_it_stretches_least():
    solution = solved(street([0, 1, 99], [7, 1, 1], [0, 100, 200], [4, 6, 5]))
    assert (solution.limits.limit.tolist(), solution.limits.factor) == ([4, 7, 5], 1)
    assert solution.plan.tolist() == [1, 0, 0]


def test_an_item_larger_than_the_whole_region_is_still_local_trouble():
    solution = solved(street([0, 1, 99], [70, 1, 1], [0, 100], [4, 6]))
    assert (solution.limits.limit.tolist(), solution.limits.factor) == ([4, 70], 1)


def test_districts_that_are_cut_off_each_get_their_own_stretch():
    homes = np.concatenate([start + np.linspace(0, 100, 200) for start in (0, 5000, 10_000)])
    shops, limits = [0, 100, 5000, 5100, 10_000, 10_100], np.array([0.6, 0.4, 0.8, 0.8, 5, 5])
    solution = solved(street(homes, np.full(600, 0.01), shops, limits, reach=np.full(600, 500.0)))
    assert solution.limits.limit / limits == pytest.approx([2, 2, 1.25, 1.25, 1, 1], abs=0.005)
    assert (solution.limits.factor, solution.limits.proven) == (1, True)


@pytest.mark.parametrize("seed", range(8))
def test_a_distance_limit_stretches_little_more_than_the_lp_needs(seed):
    problem = random_problem(seed, 1200, 14, spare=0.3)
    nearest = (cost_matrix(problem) / problem.parcels[:, None]).min(axis=1)
    problem = problem._replace(reach=np.maximum(nearest + 1e-6, 650))
    solution = solved(problem)
    limit = solution.limits.limit
    assert problem.with_limit(limit).fits(solution.plan)
    assert np.isfinite(cost_matrix(problem)[np.arange(1200), solution.plan]).all()
    assert solution.limits.factor == 1
    for shop in np.flatnonzero(limit > 1.1 * problem.limit):
        assert lp_value(problem.with_limit(np.where(np.arange(14) == shop, 0.93 * limit, limit))) is None


def test_without_any_space_everyone_goes_to_the_nearest():
    solution = solved(street([0, 1, 99], [1, 1, 1], [0, 100], [0, 0]))
    assert (solution.plan.tolist(), solution.limits.limit.tolist()) == ([0, 0, 1], [2, 1])


def test_an_item_that_only_locks_leave_no_room_for_stretches_one_shop():
    problem = street([0, 100, 40], [1, 1, 1.5], [0, 100], [2, 2]).pinned(np.array([0, 1]), np.array([0, 1]))
    limits = solved(problem).limits
    assert (sorted(limits.limit), limits.factor, len(limits.oversized)) == ([2, pytest.approx(2.5)], 1, 0)
    assert limits.proven


def test_a_district_that_packs_badly_does_not_set_the_factor_of_a_short_region():
    homes = np.append(np.linspace(0, 100, 3), np.linspace(5000, 5100, 300))
    volumes = np.append(np.full(3, 0.1), np.full(300, 0.01))
    problem = street(homes, volumes, [0, 100, 5000, 5100], [0.05, 0.05, 1.2, 1.2], reach=np.full(303, 500.0))
    shelves, clock = Shelves(problem.limit, 0 * problem.limit), Clock()
    limits, plan = make_room(problem, shelves, clock)[0], np.array([0, 0, 1] + [2] * 150 + [3] * 150)
    limits, plan = stretch_until_packed(problem, shelves, limits, plan, np.zeros(4), np.random.default_rng(0), clock)
    assert limits.factor == pytest.approx(1.25, abs=0.005)
    assert limits.applied(problem).fits(plan)
