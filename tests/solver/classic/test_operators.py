"""Each operator on a street small enough to check by hand. Shops are numbered from 0, from west to east."""

from dataclasses import replace

import numpy as np
import pytest

from catchment.model.settings import Settings
from catchment.planning.search.classic import classic_params
from catchment.solver.classic.construction import (
    fitted_in,
    largest_volume_first,
    lp_heuristic,
    rounded_lp,
    shortest_distance_first,
    starting_plans,
)
from catchment.solver.classic.distance_matrix import make_matrix
from catchment.solver.classic.local_search import reduce_distance, reduce_overload
from catchment.solver.classic.operators import (
    ThesisOperators,
    by_rank,
    by_tournament,
    greedy_crossover,
    mutated,
    mutation_count,
    rank_probabilities,
    uniform_crossover,
)
from catchment.solver.clock import Clock
from catchment.solver.memetic import Individual
from catchment.solver.problem import Pairs
from tests.support.problems import street


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def table_of(*arguments, **options):
    return make_matrix(street(*arguments, **options))


def shares_of(*items):
    """One {shop: share} per item."""
    rows = [(item, shop, share) for item, own in enumerate(items) for shop, share in own.items()]
    return Pairs.of(len(items), *map(np.array, zip(*rows, strict=True)))


def rated(overload, cost):
    return Individual(np.zeros(1, np.int64), overload, cost)


def test_the_largest_volume_picks_first_and_the_shortest_distance_does_in_the_other_rule():
    table = table_of([10, 20], [1, 2], [0, 100], [2, 9])
    assert largest_volume_first(table).tolist() == [1, 0]
    assert shortest_distance_first(table).tolist() == [0, 1]


@pytest.mark.parametrize("rule", [largest_volume_first, shortest_distance_first])
def test_what_fits_nowhere_goes_to_its_nearest_shop(rule):
    assert rule(table_of([90, 95], [5, 1], [0, 100], [2, 2])).tolist() == [1, 1]


def test_rounding_takes_the_largest_share_even_if_it_overloads():
    table = table_of([10, 20], [1, 1], [0, 100], [1.6, 9])
    assert rounded_lp(table, shares_of({0: 1}, {0: 0.6, 1: 0.4})).tolist() == [0, 0]


@pytest.mark.parametrize(("limit", "chosen"), [(1.5, 1), (2, 0)])
def test_an_even_split_goes_by_overload_and_then_by_distance(limit, chosen):
    table = table_of([10, 20], [1, 1], [0, 100], [limit, 9])
    assert rounded_lp(table, shares_of({0: 1}, {0: 0.5, 1: 0.5})).tolist() == [0, chosen]


def test_the_lp_heuristic_gives_the_last_place_to_whichever_divided_item_comes_first(rng):
    table, shares = table_of([10, 20], [1, 1], [0, 100], [1.5, 9]), shares_of(*[{0: 0.75, 1: 0.25}] * 2)
    assert {tuple(fitted_in(table, shares, rng)) for _ in range(20)} == {(0, 1), (1, 0)}


def test_the_lp_heuristic_ejects_the_smallest_item_that_frees_enough(rng):
    """The item of 3 lacks 1 at the roomiest shop. Of 0.5, 1.5 and 2 there, the 1.5 leaves, and fits next door."""
    table = table_of([0, 0, 0, 50], [0.5, 1.5, 2, 3], [0, 100], [6, 1.5])
    shares = shares_of({0: 1}, {0: 1}, {0: 1}, {0: 2 / 3, 1: 1 / 3})
    assert fitted_in(table, shares, rng).tolist() == [0, 1, 0, 0]


def test_with_nothing_to_eject_the_item_goes_to_its_nearest_shop(rng):
    table = table_of([0, 60], [0.5, 3], [0, 100], [2.5, 1.5])
    assert fitted_in(table, shares_of({0: 1}, {0: 0.6, 1: 0.4}), rng).tolist() == [0, 1]


def test_endless_exchanges_are_given_up(rng):
    table = table_of([0, 10], [2, 2.5], [0, 100], [3, 1.6])
    assert fitted_in(table, shares_of({0: 1}, {0: 0.4, 1: 0.6}), rng).tolist() == [0, 0]


def test_the_lp_heuristic_keeps_the_best_of_its_candidates(rng):
    """Fitting in or rounding leaves the near place to item 0, for 10 + 3 × 80. The held plan has 90 + 3 × 20."""
    table, shares = table_of([10, 20], [1, 1], [0, 100], [1.5, 1], [1, 3]), shares_of({0: 1}, {0: 0.4, 1: 0.6})
    assert lp_heuristic(table, shares, rng).rank == (0, 250)
    assert lp_heuristic(table, shares, rng, np.array([1, 0])).rank == (0, 150)


def test_the_starts_fill_the_population_and_one_is_made_without_time(rng):
    table, shares = table_of([10, 20], [1, 1], [0, 100], [1.5, 9]), shares_of({0: 1}, {0: 0.5, 1: 0.5})
    assert [plan.rank for plan in starting_plans(table, shares, 6, rng, Clock())] == [(0, 90)] * 6
    assert len(starting_plans(table, shares, 6, rng, Clock(0))) == 1


def test_a_plan_is_rated_by_overload_and_by_parcel_metres_with_the_penalty_for_moving():
    table = table_of([10, 20], [1, 2], [0, 100], [2.5, 9], parcels=[3, 1], current=np.array([0, 1]), penalty=7)
    assert table.rate(np.array([0, 0])).rank == pytest.approx((0.5, 3 * 10 + 20 + 7))


def test_table_2():
    ranked = [(0, 751), (0, 756), (3, 751), (5, 740), (11, 738), (12, 731)]
    assert [plan.rank for plan in sorted((rated(*r) for r in reversed(ranked)), key=lambda p: p.rank)] == ranked
    assert rank_probabilities(10, 0.5) * 15 == pytest.approx([5, 4, 3, 2, 1, 0, 0, 0, 0, 0])


def test_rank_selection_draws_by_those_chances_and_always_has_one_plan(rng):
    assert np.bincount(by_rank(10, 0.5, 15_000, rng)) == pytest.approx([5000, 4000, 3000, 2000, 1000], abs=200)
    assert rank_probabilities(4, 0.01).tolist() == [1, 0, 0, 0]


def test_a_tournament_is_won_by_the_best_entrant(rng):
    """Of the six pairs of four plans, three hold the best and none is won by the worst."""
    assert np.bincount(by_tournament(4, 2, 3000, rng)) == pytest.approx([1500, 1000, 500], abs=100)
    assert not by_tournament(4, 9, 10, rng).any()


@pytest.mark.parametrize(("selection", "worst_parent"), [("rank", 1), ("tournament", 4)])
def test_each_couple_has_two_children(rng, selection, worst_parent):
    params = replace(classic_params(Settings()), population_size=9, selection=selection)
    population = [rated(0, cost) for cost in range(9)]
    couples = ThesisOperators(table_of([0], [1], [0], [1]), params).select(population, rng)
    assert len(couples) == 9 and couples[1:8:2] == [couple[::-1] for couple in couples[:8:2]]
    assert max(parent.cost for couple in couples for parent in couple) <= worst_parent


def test_a_coin_flip_gives_every_mix_of_the_parents(rng):
    first, second = np.array([1, 0, 2, 0]), np.array([2, 1, 1, 0])
    children = {tuple(uniform_crossover(first, second, rng)) for _ in range(100)}
    assert children == {(a, b, c, 0) for a in (1, 2) for b in (0, 1) for c in (1, 2)}


@pytest.mark.parametrize(("order", "child"), [([0, 1], [0, 1]), ([1, 0], [1, 0])])
def test_greedy_crossover_takes_the_nearer_shop_until_that_is_full(order, child):
    table = table_of([10, 20], [1, 1], [0, 100], [1, 9])
    assert greedy_crossover(table, np.array([1, 0]), np.array([0, 1]), np.array(order)).tolist() == child


@pytest.mark.parametrize(
    ("costs", "count"),
    [([9], 4), ([9, 9], 4), ([9, 9, 8, 8], 4), ([9, 9, 9], 3), ([9, 9, 9, 8], 3), ([9] * 4, 2), ([9] * 7, 2)],
)
def test_mutation_falls_from_four_to_two_as_the_search_stalls(costs, count):
    assert mutation_count([rated(0, cost) for cost in costs]) == count


def test_mutation_moves_that_many_items_to_shops_that_they_may_use(rng):
    barred = Pairs.of(6, np.array([0, 0, 1]), np.array([1, 2, 1]))
    table = table_of(range(6), [1] * 6, [0, 50, 100], [9] * 3, barred=barred)
    children = np.array([mutated(table, np.zeros(6, np.int64), 4, rng) for _ in range(50)])
    assert (np.count_nonzero(children, axis=1) == 4).all()
    assert [set(column) for column in children.T[:3]] == [{0}, {0, 2}, {0, 1, 2}]


def relieved(table, plan, checks=100):
    plan = np.array(plan)
    reduce_overload(table, plan, table.room(plan), np.arange(len(table.limit)), checks)
    return plan.tolist()


def test_an_overloaded_shop_gives_up_the_item_with_the_shortest_trip_elsewhere():
    assert relieved(table_of([10, 40, 20], [1, 1, 1], [0, 100], [2, 9]), [0, 0, 0]) == [0, 1, 0]


def test_a_full_neighbour_is_passed_over_unless_the_checks_run_out():
    table = table_of([10, 40], [1, 1], [0, 100, 200], [1, 0, 9])
    assert relieved(table, [0, 0]) == [0, 2]
    assert relieved(table, [0, 0], checks=4) == [0, 0]


def test_a_shop_that_is_overloaded_on_the_way_gets_a_turn_too():
    """The item of 2 halves the overload by going to the middle shop, which then passes on its item of 1."""
    assert relieved(table_of([40, 100], [2, 1], [0, 100, 200], [0, 2, 1]), [0, 1]) == [1, 2]


def shortened(table, plan):
    plan = np.array(plan)
    reduce_distance(table, plan, table.room(plan), np.arange(len(plan)))
    return plan.tolist()


def test_room_that_one_move_frees_is_used_by_the_next():
    assert shortened(table_of([0, 100], [1, 1], [0, 100, 200], [1, 1, 1]), [1, 2]) == [0, 1]


def test_two_full_shops_do_not_swap():
    assert shortened(table_of([0, 100], [1, 1], [0, 100], [1, 1]), [1, 0]) == [1, 0]
