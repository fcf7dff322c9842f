import itertools

import numpy as np
import pytest

from catchment.solver.auto.core import make_core
from catchment.solver.auto.operators import DistrictOperators
from catchment.solver.auto.params import SearchParams
from catchment.solver.auto.pareto import subsets
from catchment.solver.auto.tree_search import grow_tree, settle
from catchment.solver.clock import Clock
from catchment.solver.lp.relaxation import relax
from catchment.solver.memetic import Individual, evolve, stalled
from tests.support.problems import random_problem, street


def breeder_for(problem, *plans):
    guide = relax(problem, Clock())
    core = make_core(problem, guide.price, problem.limit, [guide.rounded(), *plans])
    return DistrictOperators(core, guide, SearchParams(), Clock()), guide


def room_of(graph, genes):
    return graph.limit - np.bincount(graph.shop[genes], graph.volume, len(graph.limit))


def test_subsets_are_the_cheapest_ones():
    rng = np.random.default_rng(0)
    volume, reduced = rng.normal(size=(2, 9))
    found = subsets(volume, 2 * reduced, reduced, 16, 1e-9)
    sums = sorted(np.dot(mask, reduced) for mask in itertools.product((0, 1), repeat=9))
    assert found[:-1, 1] == pytest.approx(2 * np.array(sums[:16]))
    assert found[:, 0] == pytest.approx([sum(volume[k] for k in range(9) if int(m) >> k & 1) for m in found[:, 2]])
    assert not found[-1].any()


def test_an_overload_travels_past_full_shops():
    # Only the last of four shops has room, so three homes must each move one shop along.
    problem = street([0, 40, 100, 140, 200, 240], np.ones(6), [0, 100, 200, 300], [1, 2, 2, 9])
    nearest = np.array([0, 0, 1, 1, 2, 2])
    core = breeder_for(problem, nearest)[0].core
    genes = core.genes(nearest)
    room = room_of(core.graph, genes)
    settle(core.graph, genes, room, grow_tree(core.graph, room, 0, 4, 0.0), 64, 0.0)
    assert core.plan(genes).tolist() == [0, 1, 1, 2, 2, 3]


@pytest.mark.parametrize("seed", range(6))
def test_the_predicted_gain_of_a_tree_is_the_real_one(seed):
    problem = random_problem(seed, 900, 15, spare=0.03)
    operators, guide = breeder_for(problem)
    graph, genes = operators.core.graph, operators.core.genes(guide.rounded())
    room, total = room_of(graph, genes), 0.0

    def worth(shops):
        return (
            problem.cost(operators.core.plan(genes))
            + graph.overload_penalty * (-room_of(graph, genes)[shops]).clip(0).sum()
        )

    for root in range(problem.shops):
        tree = grow_tree(graph, room, root, 8, 1.0)
        before = worth(tree.shops)
        gain = settle(graph, genes, room, tree, 64, 2.0)
        assert before - worth(tree.shops) == pytest.approx(gain, abs=1e-3)
        assert room == pytest.approx(room_of(graph, genes))
        total += gain
    assert total > 0


def test_merging_takes_the_better_half_of_each_parent():
    problem = street([10, 90, 5010, 5090], np.ones(4), [0, 100, 5000, 5100], np.ones(4))
    first, second = np.array([0, 1, 3, 2]), np.array([1, 0, 2, 3])
    operators = breeder_for(problem, first, second)[0]
    child = operators.merge(*(operators.rate(operators.core.genes(plan)) for plan in (first, second)))
    assert operators.core.plan(child.genes).tolist() == [0, 1, 2, 3]
    assert child.rank == (0, 40)


def test_a_planted_best_survives_without_generations():
    plans = [Individual(np.array([n]), overload, cost) for n, (overload, cost) in enumerate([(1, 1), (0, 9), (0, 5)])]
    evolution = evolve(plans, None, [stalled(0)], np.random.default_rng(0), Clock())
    assert evolution.best is plans[2]
    assert evolution.statistics[0].costs == (5, 9)


def test_stalling_counts_overload_and_ignores_negligible_gains():
    def history(*ranks):
        return [Individual(np.empty(0), *rank) for rank in ranks]

    assert stalled(2, 1.0)(history((0, 20), (0, 10), (0, 9.6), (0, 9.2)))
    assert not stalled(2, 1.0)(history((0, 10), (0, 9.6), (0, 8.9)))
    assert not stalled(1)(history((2, 10), (1, 30)))
