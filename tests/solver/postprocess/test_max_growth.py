"""How far demand can grow, against brute force."""

import pytest

from catchment.solver.clock import Clock
from catchment.solver.postprocess.max_growth import growth_of, largest_growth
from tests.support.problems import cost_matrix, even_problem, every_plan, solved


@pytest.mark.parametrize("seed", range(8))
def test_the_largest_growth_matches_brute_force(seed):
    problem = even_problem(seed, 0.4)
    loads = every_plan(cost_matrix(problem), problem.volume)[1]
    largest, plan = 1 / (loads / problem.limit).max(axis=1).min(), solved(problem).plan
    assert growth_of(problem, plan)[0] <= largest + 1e-9
    assert 0.997 * largest <= largest_growth(problem, plan, Clock()) <= largest + 1e-6
