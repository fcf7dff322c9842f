"""The classic method's maps of its plan before the zoom, and of its clusters."""

import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from PIL import Image

import catchment
from catchment.jobs.storage import codec
from catchment.model.report import Report
from catchment.outputs.pictures.zoom import zoom_maps
from tests.support.request_bodies import answer, town, with_plan

CLASSIC = {"method": "classic", "zoom": "pc5", "population_size": 4, "max_cluster_size": 3}
PICTURES = ["catchment_generations", "catchment_before_zoom", "catchment_clusters"]


def body():
    """Its first shop is closed, so that the solver's shops are not the table's rows."""
    made = town(1, 300, 8, spare=0.8)
    made["retailers"][0]["closed"] = True
    return made


@pytest.fixture(scope="module")
def report():
    return catchment.solve(catchment.read(catchment.render(catchment.read(body(), **CLASSIC), "xlsx")))


def in_grids(report):
    sheets = json.loads(catchment.render(report, "grids"))["sheets"]
    return next(sheet["pictures"] for sheet in sheets if sheet["name"] == "Search")


def check_zoom(report):
    plan, ids, codes = report.plan, report.region.retailers.ids, report.region.postcodes.codes
    areas = {(codes[home][:5], flow) for home, flow in zip(plan.postcode, plan.flow, strict=True)}
    shops = {(codes[row[0]][:5], *row[1:]) for row in zip(plan.postcode, plan.flow, plan.before_zoom, strict=True)}
    assert len(shops) == len(areas)
    cluster = {shop: number for number, members in enumerate(report.search.clusters) for shop in members}
    assert [cluster[ids[row]] for row in plan.before_zoom] == [cluster[ids[row]] for row in plan.retailer]
    assert (np.bincount(plan.before_zoom, plan.volume_m3, len(ids)) <= report.region.usable_m3 + 1e-7).all()


def test_the_plan_before_the_zoom_keeps_areas_whole_and_fits_and_no_postcode_leaves_its_cluster(report):
    check_zoom(report)
    assert (report.plan.before_zoom != report.plan.retailer).any()


@pytest.mark.parametrize("settings", [{"split_flows": True}, {"area": "1001"}])
def test_with_split_flows_and_for_an_area(settings):
    found = catchment.solve(catchment.read(with_plan(body(), answer(body())), **CLASSIC, **settings))
    check_zoom(found)
    assert [picture["name"] for picture in in_grids(found)] == PICTURES


def test_both_maps_show_the_plan_before_the_zoom(report):
    """Another final plan changes only the dots of the first."""
    still = replace(report, plan=replace(report.plan, retailer=report.plan.before_zoom))
    (plan, clusters), (without_dots, same) = zoom_maps(report), zoom_maps(still)
    assert clusters.png == same.png
    pixels = (np.asarray(Image.open(io.BytesIO(each.png)))[:-60] for each in (plan, without_dots))
    assert 0 < np.not_equal(*pixels).any(axis=2).mean() < 0.02


def test_they_survive_the_store_and_stand_in_every_workbook(report):
    stored = codec.decode(codec.encode(report), Report)
    assert in_grids(stored) == in_grids(report)
    for format in ("xlsx", "original"):
        sheet = openpyxl.load_workbook(io.BytesIO(catchment.render(stored, format)))["Search"]
        assert [image.anchor.pic.nvPicPr.cNvPr.name for image in sheet._images] == PICTURES


def test_a_result_that_was_stored_without_that_plan_has_the_plot_alone(report):
    older = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(codec.encode(report))) as stored, zipfile.ZipFile(older, "w") as copy:
        index = json.loads(stored.read("result.json"))
        del index["result"]["plan"]["before_zoom"]
        for name in stored.namelist():
            copy.writestr(name, json.dumps(index) if name == "result.json" else stored.read(name))
    assert [picture["name"] for picture in in_grids(codec.decode(older.getvalue(), Report))] == PICTURES[:1]
