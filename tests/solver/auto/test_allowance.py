import numpy as np

from catchment.solver.auto import allowance
from catchment.solver.auto.params import SearchParams
from tests.support.problems import random_problem, solved

BRIEF = SearchParams(population=1, beam=64, start_sweeps=0, patience=0)


def test_a_tight_region_of_many_shops_fits_under_its_own_limits_and_keeps_their_bound(monkeypatch):
    problem, lowered, relax = random_problem(2, 4000, 130, spare=0.01), [], allowance.relax

    def watched(part, *arguments):
        lowered.append(problem.limit.sum() - part.limit.sum())
        return relax(part, *arguments)

    monkeypatch.setattr(allowance, "relax", watched)
    solution = solved(problem, params=BRIEF, proof=False)
    assert lowered and min(lowered) > 0
    assert problem.fits(solution.plan) and (solution.limits.limit == problem.limit).all()
    metres = np.hypot(problem.x[:, None] - problem.shop_x, problem.y[:, None] - problem.shop_y)
    priced = problem.parcels[:, None] * metres + problem.volume[:, None] * solution.price
    proven = priced.min(axis=1).sum() - solution.price @ problem.limit
    assert abs(solution.lower_bound / proven - 1) < 1e-4
    assert proven <= problem.cost(solution.plan) < 1.05 * proven
