"""Areas, in GeoJSON and in the pictures."""

import json
from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageColor
from pyproj import Transformer
from shapely.geometry import shape

from catchment.example import example_region
from catchment.model.arrays import NONE
from catchment.model.report import Generation, Search
from catchment.outputs import render
from catchment.outputs.areas import Mosaic
from catchment.outputs.colours import PALETTE, shop_colours
from catchment.outputs.pictures.charts import generations_plot, load_chart
from catchment.outputs.pictures.map import catchment_map
from tests.outputs.reports import X, Y, full_report, region_at, report_of

TO_DEGREES = Transformer.from_crs(28992, 4326, always_xy=True)
LAYOUTS = {
    "one": [(0, 0)],
    "two": [(0, 0), (700, 0)],
    "two far apart": [(0, 0), (150_000, 150_000)],
    "on a line": [(100 * n, 50 * n) for n in range(9)],
    "on a grid": [(100 * a, 100 * b) for a in range(6) for b in range(6)],
    "on a circle": [(900 * np.cos(turn), 900 * np.sin(turn)) for turn in np.arange(24) * np.pi / 12],
    "a metre apart": [(0, 0), (1, 0), (0, 1), (1, 1), (500, 0)],
}
SHOPS = [(0, 0), (300, 300), (600, 0)]


def areas(report):
    features = json.loads(render(report, "geojson").content)["features"]
    found = [feature for feature in features if feature["properties"]["kind"] == "area"]
    return {(f["properties"]["retailer_id"], f["properties"]["flow"]): shape(f["geometry"]) for f in found}


def assert_sound(report):
    """Valid and wound as RFC 7946 asks, with each postcode in its own retailer's area and in no other."""
    found, homes, plan = areas(report), report.region.postcodes, report.plan
    points = shapely.points([TO_DEGREES.transform(x, y) for x, y in zip(homes.x, homes.y, strict=True)])
    covered = 0
    for (shop, flow), area in found.items():
        assert area.is_valid
        assert all(p.exterior.is_ccw and not any(hole.is_ccw for hole in p.interiors) for p in area.geoms)
        rows = plan.flow == ["both", "2tna", "asia"].index(flow)
        mine = plan.retailer[rows] == report.region.retailers.ids.index(shop)
        assert (shapely.contains(area, points) == mine).all()
        covered += mine.sum()
    assert covered == (plan.retailer >= 0).sum()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_awkward_layouts_give_sound_areas_and_a_map(layout):
    homes = LAYOUTS[layout]
    report = report_of(region_at(homes, SHOPS), np.arange(len(homes)) % 3)
    assert_sound(report)
    assert has_colour(catchment_map(report), ImageColor.getrgb(PALETTE[shop_colours(report.region.retailers)[0]]))


@settings(max_examples=40)
@given(
    st.dictionaries(st.tuples(st.integers(0, 12), st.integers(0, 12)), st.integers(NONE, 2), min_size=1, max_size=60),
    st.sampled_from([3, 70, 2000]),
)
def test_any_plan_gives_sound_areas(chosen, spacing):
    chosen[0, 0] = 0
    assert_sound(report_of(region_at(np.array(list(chosen)) * spacing, SHOPS), list(chosen.values())))


def test_the_example_towns_areas_keep_to_where_people_live():
    report = report_of(example_region())
    assert_sound(report)
    homes = report.region.postcodes
    pieces, owners = Mosaic(homes.x, homes.y, homes.x * 0).pieces(report.plan.retailer)
    corners = shapely.points(shapely.get_coordinates(pieces[owners >= 0]))
    assert shapely.distance(corners, shapely.multipoints(np.column_stack([homes.x, homes.y]))).max() < 400


def test_split_flows_have_areas_for_each_flow():
    report = report_of(region_at([(0, 0), (400, 0)], SHOPS, split_flows=True), [0, 1, 2, 1])
    assert_sound(report)
    assert areas(report).keys() == {("R1", "2tna"), ("R3", "2tna"), ("R2", "asia")}


def test_a_shared_spot_goes_to_the_postcode_with_most_parcels():
    region = region_at([(0, 0), (0, 0)], SHOPS)
    region = replace(region, postcodes=replace(region.postcodes, parcels=np.array([[1.0, 0], [5, 0]])))
    assert areas(report_of(region, [0, 1])).keys() == {("R2", "both")}


def test_the_tower_of_amersfoort_is_where_rd_says_it_is():
    tower = [(155_000 - X, 463_000 - Y)]
    collection = json.loads(render(report_of(region_at(tower, tower)), "geojson").content)
    assert collection.keys() == {"type", "features"}
    assert collection["features"][-1]["geometry"]["coordinates"] == pytest.approx([5.387206, 52.155174], abs=1e-5)


def test_the_pages_bundle_has_each_plan_with_its_own_overloads():
    region = region_at([(0, 0), (50, 0), (600, 0)], SHOPS, capacity=0.25)
    region = replace(region, postcodes=replace(region.postcodes, current=np.array([[2, 2], [NONE, NONE], [2, 2]])))
    bundle = json.loads(render(report_of(region, [0, 1, 2]), "map").content)
    over = {
        plan: [f["properties"]["retailer_id"] for f in found["features"] if f["properties"]["over_capacity"]]
        for plan, found in bundle["areas"].items()
    }
    assert over == {"new": [], "nearest": ["R1"], "current": ["R3"]}
    assert [bundle["postcodes"][plan] for plan in ("new", "nearest", "current")] == [[0, 1, 2], [0, 0, 2], [2, -1, 2]]
    assert len({feature["properties"]["colour"] for feature in bundle["retailers"]["features"]}) == 3
    assert json.loads(render(report_of(region_at([(0, 0)], SHOPS)), "map").content)["areas"]["current"] is None


def has_colour(picture, colour, pixels=1):
    return (np.array(Image.open(BytesIO(picture.png))) == colour).all(axis=2).sum() >= pixels


@pytest.mark.parametrize(("capacity", "over"), [(0.2, False), (0.19, True), (0, True)])
def test_pictures_are_red_only_for_an_overload(capacity, over):
    report = report_of(region_at([(0, 0)], SHOPS, capacity))
    assert has_colour(catchment_map(report), (0xF0, 0x93, 0x8A)) == over
    assert has_colour(load_chart(report), (0xD6, 0x45, 0x3D), pixels=1000) == over


def test_the_generations_plot_copes_with_one_point_and_with_none():
    assert has_colour(generations_plot(full_report().search), (0xD6, 0x45, 0x3D), pixels=1000)
    flat = Search("auto", "pc6", None, (Generation(0, 0.1, 1, 0.0, 0.0, 0.0),))
    assert not has_colour(generations_plot(flat), (0xD6, 0x45, 0x3D))
    assert generations_plot(replace(flat, generations=(Generation(0, 0.1, 0, None, None, None),))) is None
