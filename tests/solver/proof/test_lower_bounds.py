"""The bounds above the LP's, against brute force."""

import numpy as np
import pytest

from catchment.solver.clock import Clock
from catchment.solver.lp.relaxation import relax
from catchment.solver.proof.highs_mip import promising_pairs
from catchment.solver.proof.lagrangian import knapsack_bound
from tests.support.problems import cost_matrix, optimum, random_problem, small_problem


@pytest.mark.parametrize("most", [3, 8, 100])
def test_the_knapsack_bound_lies_between_the_lp_and_the_optimum(most):
    closed = []
    for problem in map(small_problem, range(60)):
        best = optimum(cost_matrix(problem), problem.volume, problem.limit)
        if np.isfinite(best):
            guide = relax(problem, Clock(), problem.limit)
            bound = knapsack_bound(problem, guide, 1.2 * best, Clock(), 1200, most)
            assert guide.bound <= bound <= best + 1e-6
            closed += [(bound - guide.bound) / (best - guide.bound)] if best > guide.bound + 1e-6 else []
    assert np.mean(closed) > (0.8 if most == 100 else 0.05)


@pytest.mark.parametrize("most", [60, 300, 5000])
def test_pairs_left_out_cost_at_least_what_is_claimed(most):
    problem = random_problem(1, 200, 40, spare=0.5)
    guide = relax(problem, Clock(), problem.limit)
    pairs, beyond = promising_pairs(problem, guide, 900.0, most)
    priced = cost_matrix(problem) + np.outer(problem.volume, guide.price)
    priced[problem.volume[:, None] > problem.limit] = np.inf
    reduced = priced - priced.min(axis=1, keepdims=True)
    reduced[pairs.item, pairs.shop] = np.inf
    assert 0 < beyond - guide.bound <= reduced.min() + 1e-6
