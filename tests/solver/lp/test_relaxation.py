import numpy as np
import pytest

from catchment.solver.clock import Clock
from catchment.solver.lp.infeasibility import Bottleneck
from catchment.solver.lp.pricing import cheapest, price_bound
from catchment.solver.lp.relaxation import relax
from catchment.solver.lp.tightening import fillable_limits
from tests.support.problems import cost_matrix, lp_value, random_problem, street


def assert_optimal(problem, relaxation):
    shares = relaxation.shares
    assert relaxation.exact
    assert relaxation.bound == pytest.approx(lp_value(problem), rel=1e-7)
    assert np.bincount(shares.item, shares.value) == pytest.approx(1)
    load = np.bincount(shares.shop, shares.value * problem.volume[shares.item], problem.shops)
    assert (load <= problem.limit + 1e-7).all()
    assert shares.value @ cost_matrix(problem)[shares.item, shares.shop] == pytest.approx(relaxation.bound, rel=1e-8)


def test_a_street_by_hand():
    # The shop at 0 holds one and a half homes. Half of the home at 20 walks 80 instead of 20: 60 m for each m³.
    relaxation = relax(street([10, 20], [1, 1], [0, 100], [1.5, 9]), Clock())
    assert relaxation.bound == pytest.approx(10 + 10 + 40)
    assert relaxation.price == pytest.approx([60, 0])


@pytest.mark.parametrize("seed", range(24))
def test_it_matches_another_solver(seed):
    items, shops = [(6, 9), (40, 5), (300, 12), (700, 20)][seed % 4]
    problem = random_problem(seed, items, shops, spare=[0.0, 0.02, 0.3][seed % 3], rules=seed % 8 > 4)
    assert_optimal(problem, relax(problem, Clock()))


@pytest.mark.parametrize("seed", range(6))
def test_ties_giants_and_empty_items(seed):
    problem = random_problem(seed, 200, 14, spare=0.6)
    volume = problem.volume.copy()
    volume[:20], volume[20] = 0, 0.5 * volume.sum()
    grid = {name: getattr(problem, name).round(-3) for name in ("x", "y", "shop_x", "shop_y")}
    problem = problem._replace(volume=volume, **grid)
    assert_optimal(problem, relax(problem, Clock()))


@pytest.mark.parametrize("seed", range(4))
def test_any_start_reaches_the_same_optimum(seed):
    problem = random_problem(seed, 300, 10)
    other = relax(problem.with_limit(problem.limit[::-1]), Clock())
    assert_optimal(problem, relax(problem, Clock(), start=other))


@pytest.mark.parametrize("seed", range(16))
def test_a_bottleneck_comes_exactly_when_there_is_no_solution(seed):
    problem = random_problem(seed, 150, 12, spare=0.5)
    reach = np.maximum((cost_matrix(problem) / problem.parcels[:, None]).min(axis=1) + 1e-6, 700 + 60 * seed)
    problem = problem._replace(reach=reach)
    answer = relax(problem, Clock())
    if lp_value(problem) is None:
        assert isinstance(answer, Bottleneck)
        assert np.isinf(cost_matrix(problem)[answer.items][:, ~answer.shops]).all()
        assert problem.volume[answer.items].sum() > problem.limit[answer.shops].sum()
    else:
        assert_optimal(problem, answer)


@pytest.mark.parametrize("seed", range(4))
def test_pricing_sees_what_the_full_matrix_shows(seed):
    problem = random_problem(seed, 2000, 60, rules=True)
    price = np.random.default_rng(seed).exponential(30_000, 60)
    priced = cost_matrix(problem) + np.outer(problem.volume, price)
    assert (cheapest(problem, price, 5)[0] == np.argsort(priced, axis=1)[:, :5]).all()
    assert price_bound(problem, price) == pytest.approx(priced.min(axis=1).sum() - price @ problem.limit)


def test_limits_round_down_only_to_a_unit_that_all_volumes_share():
    assert fillable_limits(street([0, 0], [0.4, 0.6], [0, 0], [1.1, 0.6])) == pytest.approx([1.0, 0.6])
    assert fillable_limits(street([0, 0], [1 / 3, 2 / 3], [0], [1.2])) == pytest.approx([1.0])
    assert fillable_limits(street([0, 0], [1 / 3, 2**0.5], [0], [1.9])) == [1.9]


@pytest.mark.parametrize(("listed", "fits"), [(20, False), (26, True)])
def test_a_long_row_of_full_shops(listed, fits):
    # 250 homes at one end of a street need 25 of its 30 shops.
    problem = street(np.arange(250), np.full(250, 0.01), 300 * np.arange(1, 31), np.full(30, 0.1))
    problem = problem._replace(reach=300.0 * listed - problem.x + 1)
    with np.errstate(all="raise"):
        answer = relax(problem, Clock())
    assert isinstance(answer, Bottleneck) != fits
    if fits:
        assert_optimal(problem, answer)
