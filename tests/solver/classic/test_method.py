"""method=classic as users reach it, checked from the request body."""

import json
from collections import Counter

import pytest

from catchment.model.notice import InputError
from catchment.outputs import render
from catchment.planning.advise import advise
from catchment.planning.bounds.run import bounds
from catchment.planning.solve import solve
from tests.support.generated_city import generated_city
from tests.support.problems import optimum
from tests.support.reference import checked_twice, needs_data, reference_region
from tests.support.regions_with_rules import (
    RULES,
    home,
    model_of,
    open_shops,
    region_of,
    shop,
    some_rules,
    trips,
    village,
)
from tests.support.request_bodies import answer

TOWN = {"shops": 14, "areas": 60, "each": 5, "spare": 0.2}


def classic(body, **settings):
    return solve(region_of(body, **{"method": "classic", "population_size": 10} | settings))


def codes(report):
    return {warning.code for warning in report.warnings}


def check_rules(body, report):
    """Every row at a shop that it may use, at the stated distance, and no shop above its limit."""
    result, homes = json.loads(render(report, "json").content), {row["postcode"]: row for row in body["postcodes"]}
    load = Counter()
    for row in result["assignments"]:
        own = homes[row["postcode"]]
        assert row["distance_m"] == pytest.approx(trips(body, own)[row["retailer_id"]])
        flows = ("2tna", "asia") if row["flow"] == "both" else (row["flow"],)
        load[row["retailer_id"]] += sum(own[f"volume_{flow}_m3"] for flow in flows)
    assert all(load[row["retailer_id"]] <= row["limit_m3"] + 1e-7 for row in result["retailers"])
    over = any(load[name] > own["capacity_m3"] + 1e-7 for name, own in open_shops(body).items())
    assert over == (result["status"] == "over_capacity")


@pytest.mark.parametrize("seed", range(40))
def test_a_shortage_is_reported_only_where_no_plan_exists(seed):
    rules = some_rules(seed)
    body = village(seed, areas=2 if "split" in rules else 4, spare=(0.01, 0.1, 0.5)[seed % 3], rules=rules)
    report, best = classic(body, zoom=("pc4", "pc5")[seed % 2]), optimum(*model_of(body, "pc6"))
    check_rules(body, report)
    assert (report.status == "over_capacity") == (best == float("inf"))
    if report.status != "over_capacity":
        assert report.summary.lower_bound_m - 1e-6 <= best <= report.summary.objective_m + 1e-6


@pytest.mark.parametrize("rules", [(), *((rule,) for rule in RULES), RULES], ids="+".join)
def test_every_rule_holds_through_grouping_and_clusters(rules):
    body = village(1, **TOWN, rules=rules)
    report = classic(body)
    check_rules(body, report)
    assert (report.status, report.search.level) == ("feasible", "pc5")
    assert sorted(name for cluster in report.search.clusters for name in cluster) == sorted(open_shops(body))


def test_the_bound_is_that_of_pc6_and_the_search_has_that_of_pc5():
    body = village(2, shops=4, areas=9, each=3)
    report, (pc5, pc6) = classic(body, zoom="pc5"), bounds(region_of(body, levels=["pc5", "pc6"])).levels
    assert (report.search.level_lp_m, report.summary.lp_bound_m) == pytest.approx((pc5.lp_m, pc6.lp_m))
    assert pc5.lp_m != pytest.approx(pc6.lp_m)


@pytest.mark.parametrize("selection", ["rank", "tournament"])
@pytest.mark.parametrize("crossover", ["greedy", "uniform"])
def test_the_search_ends_four_generations_after_its_best(selection, crossover):
    report = classic(village(3, **TOWN), selection=selection, crossover=crossover, population_size=30)
    best = [generation.best_m for generation in report.search.generations]
    assert best.index(min(best)) == len(best) - 5
    assert report.summary.stopped_by == "stalled"


def test_the_memetic_stage_improves_on_the_starts():
    generations = classic(village(3, **TOWN), population_size=30).search.generations
    assert min(generation.best_m for generation in generations) < generations[0].best_m


def test_without_the_memetic_stage_there_are_only_the_starts():
    (starts,) = classic(village(3, **TOWN), memetic=False, population_size=17).search.generations
    assert starts.feasible == 17 and starts.best_m < starts.mean_m < starts.worst_m


def test_a_seed_gives_one_plan_on_any_number_of_cores(monkeypatch):
    def plan(seed, threads):
        monkeypatch.setenv("CATCHMENT_THREADS", str(threads))
        return classic(village(4, **TOWN), seed=seed).plan.retailer.tolist()

    assert plan(1, threads=1) == plan(1, threads=3) != plan(2, threads=1)


def test_restarts_keep_the_best_run():
    trips_m = [classic(village(4, **TOWN), restarts=count).summary.objective_m for count in (1, 3, 8)]
    assert trips_m[0] >= trips_m[1] >= trips_m[2] != trips_m[0]


def test_the_cluster_size_is_a_setting():
    assert max(map(len, classic(village(4, **TOWN), max_cluster_size=3).search.clusters)) <= 3


def test_pc6_is_tried_before_a_shortage_is_reported():
    body = {"retailers": [shop("A", 0, 1), shop("B", 500, 1)], "postcodes": [home("4811AA", 0), home("4811AB", 400)]}
    report = classic(body, zoom="pc4")
    assert (report.summary.average_distance_m, report.search.level, report.search.clusters) == (50, "pc6", ())
    assert "zoomed_in" in codes(report) and "shortage" not in codes(report)


def test_a_short_region_gets_the_least_stretch_with_its_warning():
    body = village(5, **TOWN | {"spare": -0.2})
    report = classic(body)
    check_rules(body, report)
    assert report.summary.shortage_proven and 1.25 <= report.summary.capacity_factor <= 1.256
    assert {"shortage", "capacity_stretched", "over_capacity", "space_helps"} <= codes(report)


def test_coarse_input_is_searched_as_it_is():
    body = {"retailers": [shop("A", 0, 1), shop("B", 500, 1)], "postcodes": [home("4811", 0), home("4812", 100)]}
    report = classic(body)
    assert (report.search.level, report.summary.average_distance_m, codes(report) & {"zoomed_in"}) == (
        "pc4",
        200,
        set(),
    )


def test_an_unmanageable_region_is_pointed_to_auto():
    with pytest.raises(InputError, match="Set Method to auto") as refusal:
        classic(village(0, shops=101, areas=120))
    assert [error.code for error in refusal.value.errors] == ["unmanageable_region"]


@pytest.mark.parametrize(("ending", "limit_s"), [("user", 60), ("time_limit", 1e-6)])
def test_a_run_that_ends_at_once_still_gives_a_plan(ending, limit_s):
    body = village(6, **TOWN, rules=("locks", "barred"))
    report = solve(region_of(body, method="classic", time_limit_s=limit_s, restarts=1000), stop=lambda: limit_s > 1)
    check_rules(body, report)
    assert report.summary.stopped_by == ending


def test_advice_is_measured_against_auto_and_tidying_is_declined():
    body = village(7, shops=4, areas=12, each=3, spare=0.1)
    by_classic = advise(region_of(body, method="classic", population_size=10, tidy_areas=True))
    savings = (report.advice.enlargements[0].saving_m for report in (by_classic, advise(region_of(body))))
    assert next(savings) == pytest.approx(next(savings), abs=2)
    assert "classic_not_tidied" in codes(by_classic)


@pytest.mark.parametrize("name", ["generated", pytest.param("breda", marks=needs_data)])
@pytest.mark.parametrize(
    "settings", [{}, {"memetic": False}, {"split_flows": True}, {"beta": 0.7}, {"max_distance_m": 1500}], ids=str
)
def test_the_independent_checker_accepts_a_town(name, settings):
    body = generated_city(size=0.2) if name == "generated" else reference_region("regions/breda")
    body["settings"] |= settings
    figures = checked_twice(body, answer(body, method="classic"))
    assert "beta" in settings or figures.above_lp_percent < 7
