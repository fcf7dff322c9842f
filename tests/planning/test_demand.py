"""More demand, held against a region whose figures were multiplied by hand."""

import io
import json

import pytest
from openpyxl import load_workbook

import catchment
from catchment.planning.compare import solve_scenario

CAPACITIES = {"A": 1.1, "B": 1.6, "C": 1.9, "D": 2.0}


def town(factor=1, capacities=CAPACITIES, **more):
    """Four shops in a street, each nearest to ten postcodes that bring 1 m³ in all."""
    shops = [
        {"retailer_id": code, "x": 112_450 + 1000 * at, "y": 400_050, "capacity_m3": capacity}
        for at, (code, capacity) in enumerate(capacities.items())
    ]
    homes = [
        {"postcode": f"{4811 + at // 10}A{chr(65 + at % 10)}", "x": 112_000 + 100 * at, "y": 400_000 + 100 * (at % 2)}
        | {"parcels": 2 * factor, "volume_m3": 0.1 * factor}
        for at in range(40)
    ]
    return {"retailers": shops, "postcodes": homes, **more}


def solved(body, **settings):
    return catchment.solve(catchment.read(body, **settings))


def as_json(result):
    return json.loads(catchment.render(result, "json"))


@pytest.mark.parametrize("percent", [50, -40])
def test_it_gives_the_plan_of_figures_multiplied_by_hand(percent):
    changed, by_hand = solved(town(), demand_change_percent=percent), solved(town(1 + percent / 100))
    assert as_json(changed)["assignments"] == as_json(by_hand)["assignments"]
    assert changed.loads.load_m3 == pytest.approx(by_hand.loads.load_m3)
    assert "peak" not in as_json(by_hand)


@pytest.mark.parametrize("format", ["xlsx", "original", "adopted", "adopted-original"])
def test_it_is_applied_once_however_the_result_comes_back(format):
    source = catchment.render(catchment.read(town(settings={"demand_change_percent": 50})))
    for _ in range(2):
        report = solved(source)
        assert report.summary.parcels == pytest.approx(120)
        source = catchment.render(report, format)
        assert catchment.read(source).postcodes.parcels.sum() == 80
    for region in (catchment.adopt(report), report.region):
        assert catchment.solve(region).summary.parcels == pytest.approx(120)
    assert catchment.evaluate(catchment.adopt(report)).summary.volume_m3 == pytest.approx(6)


def test_postcodes_outside_an_area_grow_too():
    report = catchment.solve(
        catchment.read(catchment.render(solved(town()), "adopted"), area="4811", demand_change_percent=100)
    )
    assert sum(shop["load_m3"] for shop in as_json(report)["retailers"]) == pytest.approx(8)
    assert as_json(report)["peak"]["retailers"][0]["breaks_at_percent"] == pytest.approx(10, abs=0.01)


@pytest.mark.parametrize("style", ["shortest", "practical"])
def test_a_shortage_says_where_it_starts_and_its_cure_works(style):
    settings = {"style": style, "alpha": 1}
    report = solved(town(), demand_change_percent=100, **settings)
    peak = as_json(report)["peak"]
    assert report.summary.overloaded_retailers > 1
    usual = catchment.render(solved(town(), **settings), "adopted")

    def over(percent):
        score = catchment.evaluate(catchment.read(usual, demand_change_percent=percent))
        return [shop["retailer_id"] for shop in as_json(score)["retailers"] if shop["over_capacity"]]

    assert over(peak["first_percent"]) == [peak["retailers"][0]["retailer_id"]]
    assert over(peak["first_percent"] - 1) == []
    drawn = json.loads(catchment.render(report, "map"))["areas"]["first"]["features"]
    assert [a["properties"]["retailer_id"] for a in drawn if a["properties"]["over_capacity"]] == over(
        peak["first_percent"]
    )
    assert solved(town(), demand_change_percent=peak["fits_until_percent"], **settings).status != "over_capacity"

    rows = list(load_workbook(io.BytesIO(catchment.render(report)))["More demand"].values)[7:]
    cured = CAPACITIES | {row[0]: row[7] for row in rows if row[7]}
    assert solved(town(capacities=cured), demand_change_percent=100, **settings).status != "over_capacity"


def test_its_sheet_comes_and_goes_with_the_setting():
    source = catchment.render(catchment.read(town()))
    assert "More demand" not in load_workbook(io.BytesIO(catchment.render(solved(source), "original")))
    busy = catchment.render(solved(source, demand_change_percent=100), "original")
    assert load_workbook(io.BytesIO(busy))["More demand"].sheet_state == "visible"
    assert load_workbook(io.BytesIO(catchment.render(solved(busy), "original")))["More demand"].sheet_state == "hidden"


SCENARIOS = [
    {"scenario": "Busy", "demand_change_percent": 55},
    {"scenario": "Usual", "demand_change_percent": 0},
    {"scenario": "Swap", "retailer_id": "B", "closed": True},
    {"scenario": "Swap", "retailer_id": "E", "capacity_m3": 2, "x": 113_100, "y": 400_000},
]


def test_each_scenario_opens_as_the_plan_that_was_compared():
    region = catchment.read(catchment.render(catchment.read(town(scenarios=SCENARIOS))), demand_change_percent=20)
    for outcome, parcels in zip(catchment.compare(region).scenarios, (96, 124, 80, 96), strict=True):
        report = solve_scenario(region, outcome.scenario)
        assert report.summary.parcels == pytest.approx(parcels)
        assert report.summary.average_distance_m == pytest.approx(outcome.average_distance_m)
        assert report.summary.moved_postcodes == outcome.moved_postcodes
        assert report.summary.moved_parcels == pytest.approx(outcome.moved_parcels)
        again = solved(catchment.render(report, "adopted-original"))
        assert (again.summary.parcels, again.summary.moved_postcodes) == (pytest.approx(parcels), 0)
    with pytest.raises(catchment.InputError, match="Busy, Usual, Swap"):
        solve_scenario(region, "Christmas")
    assert solve_scenario(catchment.read(town()), "Vraag +20%").summary.parcels == pytest.approx(96)
