"""The zoom rule, the clusters, and the solving of each cluster."""

import numpy as np
import pytest

from catchment.solver.classic.clusters import best_of_three, cluster_shops, refined
from catchment.solver.classic.zoom import choose_zoom
from catchment.solver.clock import Clock
from tests.support.problems import street


@pytest.mark.parametrize(
    ("shops", "pc6", "pc5", "pc4", "zoom"),
    [
        (10, 2000, 150, 12, "pc6"),
        (10, 2001, 150, 12, "pc5"),
        (11, 2000, 150, 12, "pc5"),
        (93, 16711, 1018, 74, "pc5"),  # The thesis's Amsterdam.
        (100, 20000, 1200, 100, "pc5"),
        (100, 20000, 1201, 100, "pc4"),
        (100, 20000, 1201, 101, None),
        (90, 20000, 1201, 89, None),
        (101, 2000, 150, 12, None),
        (12, 200, 11, 1, "pc6"),  # Too few areas, in a region that is small by any measure.
        (3, 2, 1, 1, "pc6"),
    ],
)
def test_the_zoom_rule(shops, pc6, pc5, pc4, zoom):
    assert choose_zoom(shops, {"pc6": pc6, "pc5": pc5, "pc4": pc4}) == zoom


def clustered(x, most, seed=0, y=None):
    x = np.array(x, float)
    clusters = cluster_shops(x, 0 * x if y is None else y, most, np.random.default_rng(seed), Clock())
    return sorted(cluster.tolist() for cluster in clusters)


def test_the_first_k_that_keeps_clusters_small_enough_is_taken():
    assert clustered([0, 1, 2, 900, 901], 5) == [[0, 1, 2, 3, 4]]
    assert clustered([0, 1, 2, 900, 901], 4) == [[0, 1, 2], [3, 4]]
    assert clustered([0, 1, 2], 1) == [[0], [1], [2]]


def test_more_than_ten_shops_on_one_spot_are_dealt_out():
    assert clustered([5] * 12 + [900, 901], 10) == [list(range(6)), list(range(6, 12)), [12, 13]]


@pytest.mark.parametrize("seed", range(5))
def test_every_shop_is_in_one_cluster_of_at_most_ten(seed):
    x, y = np.random.default_rng(seed).lognormal(6, 1, (2, 60)).round(-2)
    clusters = clustered(x, 10, seed, y)
    assert sorted(shop for cluster in clusters for shop in cluster) == list(range(60))
    assert max(map(len, clusters)) <= 10


def test_the_lp_finds_the_swap_that_local_search_cannot():
    cluster = street([0, 100], [1, 1], [0, 100], [1, 1])
    assert best_of_three(cluster, np.array([1, 0]), np.random.default_rng(0), Clock()).tolist() == [0, 1]


def test_the_incoming_plan_stays_where_neither_rounding_fits():
    """Only 3 + 3 in the west and 2 + 2 + 2 in the east, or the reverse, fills these shops."""
    cluster = street([100, 0, 0, 0, 100], [3, 3, 2, 2, 2], [0, 100], [6, 6], parcels=[9, 9, 9, 1, 9])
    plan = best_of_three(cluster, np.array([1, 1, 0, 0, 0]), np.random.default_rng(0), Clock())
    assert cluster.fits(plan) and cluster.cost(plan) <= cluster.cost(np.array([1, 1, 0, 0, 0]))


def test_no_item_leaves_its_cluster():
    problem = street([200, 0], [1, 1], [0, 100, 200], [9, 9, 9])
    clusters = [np.array([0, 1]), np.array([2])]
    assert refined(problem, np.array([0, 2]), clusters, np.random.default_rng(0), Clock()).tolist() == [1, 2]
