"""One shop's knapsack, against brute force."""

import itertools

import numpy as np
import pytest

from catchment.solver.proof.lagrangian import least_extra, workspace


@pytest.mark.parametrize("seed", range(30))
def test_a_knapsack_matches_brute_force(seed):
    rng = np.random.default_rng(seed)
    volume, room = rng.normal(size=10), rng.normal()
    cost = np.sort(rng.exponential(2, 10)) * np.abs(volume)
    masks = np.array(list(itertools.product((0, 1), repeat=10)))
    values = masks @ cost + 5 * (room - masks @ volume)
    value, flips = least_extra(cost, volume, room, 5.0, 1e3, workspace())
    assert value == pytest.approx(values[masks @ volume <= room].min(initial=1e3))
    assert value == 1e3 or cost[flips].sum() + 5 * (room - volume[flips].sum()) == pytest.approx(value)
