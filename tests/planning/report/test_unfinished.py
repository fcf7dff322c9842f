"""A run that ends too soon says so in its headline, and the cure that it names helps. No test reads a real clock."""

import json
from dataclasses import dataclass, field

import pytest

import catchment
from catchment.jobs.storage import codec
from catchment.model.catalogue import use_language
from catchment.model.report import Report
from catchment.planning.solve import solve_within
from catchment.solver.clock import Clock
from tests.support.request_bodies import town, warned

LIMIT_S = 1e6


@dataclass(frozen=True)
class Jumping(Clock):
    """Time stands still until a test moves it."""

    now: list = field(default_factory=lambda: [0.0])

    @property
    def seconds(self):
        return self.now[0]


def ending_at(stage, to=2 * LIMIT_S):
    def listen(told, *figures):
        if told == stage:
            clock.now[0] = to

    clock = Jumping(LIMIT_S, listener=listen)
    return clock


def solved(body, stage=None, **settings):
    return solve_within(catchment.read(body, **settings), ending_at(stage))


def shown(report, format="json"):
    return json.loads(catchment.render(report, format))


def tight():
    return town(1, 600, 12, spare=0.03)


def test_a_plan_far_from_its_bound_says_so_everywhere_and_more_time_cures_it():
    region = catchment.read(catchment.render(catchment.read(tight()), "xlsx"))
    report, cured = solve_within(region, ending_at("relaxing")), solve_within(region, ending_at(None))
    result = shown(codec.decode(codec.encode(report), Report))
    assert report.summary.gap_percent > 2
    assert result["headline"].endswith("Time ran out, so a better plan may exist: raise Time limit in Settings.")
    grids, on_page = shown(report, "grids"), shown(report, "map")
    assert result["headline"] == grids["headline"] == grids["sheets"][0]["rows"][2][0] == on_page["headline"]
    warning = result["warnings"][0]
    assert (warning["code"], on_page["next_time_limit_s"]) == ("unfinished", 300)
    assert "from 60 to 300 seconds" in warning["message"]
    assert warning["location"] == region.locate("settings", region.setting_rows["time_limit_s"], "value")
    assert (cured.unfinished, shown(cured, "map")["next_time_limit_s"]) == (None, None)
    assert cured.summary.overload_m3 <= report.summary.overload_m3
    assert cured.summary.gap_percent < 2


def test_a_stop_is_not_blamed_on_the_time_limit():
    region = catchment.read(tight(), style="practical", language="nl")
    with use_language("nl"):
        result = shown(solve_within(region, Clock(stop=lambda: True)))
    assert "Het rekenen is gestopt, dus misschien kan het beter: deel opnieuw in" in result["headline"]
    assert "Tijdslimiet" not in result["headline"] + warned(result, "unfinished")[0]["message"]


@pytest.mark.parametrize("settings", [{}, {"style": "practical"}])
def test_a_plan_near_its_bound_has_no_warning_though_time_ran_out(settings):
    """In the practical style, only the search's share of the time is up. Tidying then widens the gap."""
    region = catchment.read(town(1, 600, 12), **settings)
    report = solve_within(region, ending_at("searching", 0.7 * LIMIT_S if settings else 2 * LIMIT_S))
    assert (report.summary.stopped_by, report.unfinished) == ("time_limit", None)
    assert "Time ran out" not in shown(report)["headline"]


def test_the_gap_of_tidying_or_of_the_classic_method_is_not_blamed_on_time():
    tidied = solve_within(
        catchment.read(town(2, 200, 12, spare=0.1), tidy_areas=True), ending_at("searching", 0.7 * LIMIT_S)
    )
    assert tidied.summary.stopped_by == "time_limit"
    classic = solved(tight(), method="classic", population_size=4, zoom="pc5")
    for report in (tidied, classic):
        assert (report.summary.gap_percent > 2, report.unfinished) == (True, None)


def test_classic_out_of_time_is_sent_to_auto():
    report = solved(tight(), "clustering", method="classic", population_size=4, zoom="pc5")
    assert shown(report)["headline"].endswith("set Method to auto in Settings.")
    assert shown(report, "map")["next_time_limit_s"] is None
    assert solved(tight()).summary.average_distance_m < 0.98 * report.summary.average_distance_m


@pytest.mark.parametrize(("stage", "left"), [("relaxing", "buffers"), ("searching", "areas"), ("tidying", "areas")])
def test_a_practical_plan_says_what_was_left_undone(stage, left):
    body = town(1, 600, 12, spare=0.6)
    report, cured = solved(body, stage, style="practical"), solved(body, style="practical")
    assert (report.unfinished.left, cured.unfinished) == (left, None)
    if left == "areas":
        assert cured.summary.cut_off_share == 0 != report.summary.cut_off_share
    else:
        assert cured.summary.unplaced_parcels < report.summary.unplaced_parcels


def test_an_overload_that_was_not_settled_is_not_called_the_smallest():
    body = town(1, 600, 12, spare=-0.1)
    report, cured = solved(body, "shortage"), solved(body)
    assert (report.unfinished.left, cured.unfinished) == ("overload", None)
    assert cured.summary.capacity_factor < report.summary.capacity_factor
    said = [warned(shown(each), "shortage")[0]["message"] for each in (report, cured)]
    assert ["as small as possible" in words for words in said] == [False, True]


def test_at_the_highest_time_limit_the_cure_is_a_smaller_area():
    report = solved(tight(), "relaxing", time_limit_s=3600)
    assert shown(report)["headline"].endswith("plan a smaller Area in Settings.")
    assert shown(report, "map")["next_time_limit_s"] is None
