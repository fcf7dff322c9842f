import numpy as np
import pytest

from catchment.solver.clock import Clock
from catchment.solver.feasibility import max_flow
from catchment.solver.feasibility.max_flow import least_cut, merged
from catchment.solver.feasibility.shortage import Shelves, make_room
from tests.support.problems import cost_matrix, lp_value, random_problem


def confined(seed, spare=0.5):
    """With bars, a lock, and a limit on the trips of all but a few items."""
    problem = random_problem(seed, 300, 12, spare, rules=True)._replace(penalty=0.0)
    metres = cost_matrix(problem) / problem.parcels[:, None]
    reach = metres.min(axis=1) + 60 * (seed + 1)
    reach[:10] = np.inf
    return problem._replace(reach=reach).pinned(np.array([20]), metres[[20]].argmin(axis=1))


def volume_per_set_of_shops(problem):
    sets, kind = np.unique(np.isfinite(cost_matrix(problem)), axis=0, return_inverse=True)
    return {row.tobytes(): volume for row, volume in zip(sets, np.bincount(kind.ravel(), problem.volume), strict=True)}


@pytest.mark.parametrize("seed", range(4))
def test_one_item_stands_for_all_with_the_same_shops(seed):
    problem = confined(seed)
    expected = volume_per_set_of_shops(problem)
    assert merged(problem).items == len(expected)
    assert volume_per_set_of_shops(merged(problem)) == pytest.approx(expected)


def test_a_cut_comes_exactly_when_another_solver_finds_no_solution():
    outcomes = set()
    for seed in range(20):
        problem = confined(seed)
        few = merged(problem)
        cut = least_cut(few)
        assert (cut is None) == (lp_value(problem) is not None)
        outcomes.add(cut is None)
        if cut:
            trapped = np.isinf(cost_matrix(problem)[:, ~cut.shops]).all(axis=1)
            assert problem.volume[trapped].sum() > problem.limit[cut.shops].sum()
    assert outcomes == {True, False}


@pytest.mark.parametrize("spare", [0.1, -0.1])
@pytest.mark.parametrize("seed", range(4))
def test_flows_raise_the_limits_that_lps_would(seed, spare, monkeypatch):
    problem = confined(seed, spare)
    shelves = Shelves(problem.limit, 0 * problem.limit)
    limit = make_room(problem, shelves, Clock(), lp=False)[0].limit
    assert (limit > problem.limit).any() and lp_value(problem.with_limit(limit)) is not None
    monkeypatch.setattr(max_flow, "MOST_ENTRIES", 0)
    assert merged(problem) is None
    assert limit == pytest.approx(make_room(problem, shelves, Clock(), lp=False)[0].limit, rel=0.003)
