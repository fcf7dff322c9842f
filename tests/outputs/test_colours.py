import json
from dataclasses import replace
from itertools import pairwise

import numpy as np

from catchment.outputs import render
from catchment.outputs.areas import Mosaic
from catchment.outputs.colours import shop_colours
from catchment.outputs.pictures.map import _apart
from tests.outputs.reports import region_at, report_of

SPOTS = np.random.default_rng(1).uniform(0, 9000, (80, 2))


def shops_at(spots):
    return region_at([(0, 0)], spots.tolist()).retailers


def test_another_plan_with_a_closed_shop_has_the_same_colours():
    def colours(region, plan):
        features = json.loads(render(report_of(region, plan), "map").content)["retailers"]["features"]
        return [feature["properties"]["colour"] for feature in features]

    region = region_at(SPOTS[:20].tolist(), SPOTS[:20].tolist())
    closed = replace(region, retailers=region.retailers.changed(0, {"closed": True}))
    assert colours(region, np.arange(20)) == colours(closed, np.arange(20) % 7 + 1)


def test_neighbours_differ_and_sorting_or_a_new_shop_changes_little():
    shops = shops_at(SPOTS)
    colours = shop_colours(shops)
    pairs = Mosaic(*SPOTS.T, np.ones(80)).neighbours(np.arange(80))
    assert sum(colours[a] == colours[b] for a, b in pairs) <= 0.01 * len(pairs)
    assert shop_colours(replace(shops, ids=shops.ids[::-1], x=shops.x[::-1], y=shops.y[::-1])) == colours[::-1]
    growing = [shop_colours(shops_at(SPOTS[:count])) for count in range(60, 81)]
    assert np.mean([np.not_equal(fewer, more[:-1]).mean() for fewer, more in pairwise(growing)]) < 0.05


def test_marks_in_the_picture_step_aside_for_more_urgent_ones():
    spots = np.array([[50.0, 50], [50, 50], [52, 50], [200, 200]])
    placed = _apart(spots, np.full(4, 5.0), [1, 0, 2, 3])
    assert (placed[[1, 3]] == spots[[1, 3]]).all()
    assert np.linalg.norm(placed[:, None] - placed, axis=2)[np.triu_indices(4, 1)].min() >= 10
