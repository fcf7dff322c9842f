"""Stated risks against days that are played parcel by parcel, and against the textbook distributions."""

import numpy as np
import pytest
from scipy import stats

from catchment.solver.overflow.risk import Day, overflow_risk
from tests.support.simulation import played, played_by_size

DAYS = 40_000


def one_shop(counts, sizes, shelf, uncertainty, spread, days=1):
    day = Day(counts, counts * sizes, np.array([shelf]), np.zeros(1), uncertainty, spread, days)
    return [float(column[0]) for column in overflow_risk(day, np.zeros(len(counts), int))]


@pytest.mark.parametrize("parcels", [0.3, 2, 15, 120])
@pytest.mark.parametrize(("uncertainty", "spread"), [(0, 1), (0.1, 1), (0.4, 0.3), (0.1, 2), (0.1, 0)])
@pytest.mark.parametrize("giant", [False, True])
def test_the_risk_matches_played_days(parcels, uncertainty, spread, giant):
    rng = np.random.default_rng(0)
    counts, sizes = parcels * rng.dirichlet(np.ones(30)), rng.lognormal(-4, 0.6, 30)
    if giant:
        counts[0], sizes[0] = 0.5, 1.0
    loads, shelf = played(rng, counts, sizes, DAYS, uncertainty, spread), 1.1 * counts @ sizes
    chance, excess, safe = one_shop(counts, sizes, shelf, uncertainty, spread)
    spilt = np.maximum(loads - shelf, 0)
    assert chance == pytest.approx(np.mean(loads > shelf), abs=0.012)
    assert excess == pytest.approx(spilt.mean(), abs=4 * spilt.std() / DAYS**0.5)
    assert np.mean(loads > 1.03 * safe) - 0.008 <= 0.1 <= np.mean(loads > 0.97 * safe) + 0.008


@pytest.mark.parametrize(("parcels", "places"), [(3, 3), (3, 0), (10, 14), (80, 85), (900, 930)])
@pytest.mark.parametrize("uncertainty", [0, 0.2])
def test_parcels_of_one_size_are_counted_exactly(parcels, places, uncertainty):
    shape = uncertainty and uncertainty**-2
    count = stats.nbinom(shape, shape / (shape + parcels)) if uncertainty else stats.poisson(parcels)
    chance, excess, safe = one_shop(np.array([1.0 * parcels]), np.array([0.02]), 0.02 * places, uncertainty, 0)
    assert chance == pytest.approx(count.sf(places), abs=1e-4)
    assert excess == pytest.approx(0.02 * count.sf(np.arange(places, 5000)).sum(), rel=1e-3)
    assert safe == pytest.approx(0.02 * count.ppf(0.9))


@pytest.mark.parametrize("parcels", [0.3, 15, 400])
@pytest.mark.parametrize(("uncertainty", "days"), [(0, 2), (0.3, 12)])
def test_of_several_peak_days_the_fullest_counts(parcels, uncertainty, days):
    counts, sizes = np.array([1.0 * parcels]), np.array([0.02])
    loads = played(np.random.default_rng(0), counts, sizes, 6000 * days, uncertainty, 1).reshape(-1, days).max(axis=1)
    chance, excess, safe = one_shop(counts, sizes, loads.mean(), uncertainty, 1, days)
    assert chance == pytest.approx(np.mean(loads > loads.mean()), abs=0.02)
    assert excess == pytest.approx(np.maximum(loads - loads.mean(), 0).mean(), rel=0.07)
    assert np.mean(loads > safe) == pytest.approx(0.1, abs=0.012)


@pytest.mark.parametrize("days", [1, 3])
def test_a_shop_without_parcels_runs_no_risk(days):
    assert one_shop(np.zeros(1), np.zeros(1), 0.0, 0.1, 1, days) == [0, 0, 0]


@pytest.mark.parametrize("spread", [0, 1])
def test_playing_by_size_gives_the_day_that_parcel_by_parcel_does(spread):
    rng = np.random.default_rng(0)
    counts, sizes = rng.uniform(0, 1, 60), rng.lognormal(-4, 0.8, 60)
    slow, quick = (play(rng, counts, sizes, 30_000, 0.1, spread) for play in (played, played_by_size))
    for share in (0.05, 0.5, 0.95):
        assert np.mean(quick <= np.quantile(slow, share)) == pytest.approx(share, abs=0.012)
