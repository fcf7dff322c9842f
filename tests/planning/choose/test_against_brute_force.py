"""Choices in villages, beside the best plan of every set of shops."""

import math
import random

import pytest

import catchment
from catchment.solver.location import method, sites
from tests.support.choice_cases import MORE_RULES, candidates_of, chosen_in, optima, village_with_options, with_only
from tests.support.regions_with_rules import RULES, some_rules

CLOSE = 1e-6


def any_village(seed, **settings):
    draw = random.Random(seed)
    rules = (*some_rules(seed), *(rule for rule in MORE_RULES if draw.random() < 0.2))
    shape = {"shops": draw.choice((4, 5, 6)), "stay": draw.choice((0, 1, 2)), "spare": draw.choice((0.3, 1.0, 3.0))}
    return village_with_options(seed, rules, **shape, areas=2 if "split" in rules else 4, **settings)


def holds_for_count(body, count):
    best = optima(body, count)
    if not best:
        with pytest.raises(catchment.InputError) as refusal:
            chosen_in(body, open_count=count)
        assert refusal.value.errors[0].code == "open_count_too_small"
        return
    result, least = chosen_in(body, open_count=count), min(best.values())
    choice = result["choice"]
    assert (result["status"] == "over_capacity") == math.isinf(least)
    if math.isinf(least):
        assert choice["lower_bound_m"] is None
    else:
        assert choice["cost_m"] == pytest.approx(least, rel=CLOSE)
        assert max(choice["lower_bound_m"], result["summary"]["lower_bound_m"]) <= least * (1 + CLOSE)


def holds_for_table(body):
    best = {count: optima(body, count) for count in range(len(candidates_of(body)) + 1)}
    least = {count: min(costs.values()) for count, costs in best.items() if costs}
    choice = chosen_in(body)["choice"]
    assert [step["open_count"] for step in choice["steps"]] == list(least) and choice["complete"]
    for before, step in zip([None, *choice["steps"]], choice["steps"], strict=False):
        assert step["fits"] == math.isfinite(least[step["open_count"]])
        if step["fits"]:
            assert step["cost_m"] == pytest.approx(least[step["open_count"]], rel=CLOSE)
            assert step["cost_m"] == pytest.approx(best[step["open_count"]][tuple(step["retailer_ids"])], rel=CLOSE)
        assert step["gain_m"] == (before and pytest.approx(before["cost_m"] - step["cost_m"], abs=1e-6))
    fewest = next((count for count, cost in least.items() if math.isfinite(cost)), None)
    assert choice["fewest_that_fit"] == fewest
    assert choice["open_count"] == (max(least) if fewest is None else fewest)


def solved_cost(body):
    summary = catchment.solve(catchment.read(body)).summary
    overflow = 20_000 * summary.unplaced_parcels / summary.parcels
    return math.inf if summary.overloaded_retailers else summary.objective_m + overflow


def holds_in_practical_style(body, count):
    best = optima(body, count)
    choice = chosen_in(body, open_count=count)["choice"]
    solved = {chosen: solved_cost(with_only(body, chosen)) for chosen, cost in best.items() if math.isfinite(cost)}
    assert choice["cost_m"] == pytest.approx(solved[tuple(choice["chosen"])], rel=CLOSE)
    assert choice["cost_m"] <= min(solved.values()) * (1 + CLOSE)
    assert choice["lower_bound_m"] <= min(best.values()) * (1 + CLOSE)


@pytest.mark.parametrize("rule", [*RULES, *MORE_RULES])
def test_the_best_set_is_chosen_under_each_rule(rule):
    body = village_with_options(1, (rule,), spare=1.5, areas=2 if rule == "split" else 4)
    holds_for_count(body, 2)


@pytest.mark.parametrize("seed", range(16))
def test_the_best_set_is_chosen_under_rules_together(seed):
    body = any_village(seed)
    holds_for_count(body, seed % len(candidates_of(body)))


@pytest.mark.parametrize("seed", range(8))
def test_the_table_has_the_best_set_of_each_size_and_the_fewest_that_fit(seed):
    holds_for_table(any_village(seed))


@pytest.mark.parametrize(("seed", "rules"), [(0, ()), (1, ("penalty",)), (2, ("locks", "barred")), (3, ("roads",))])
def test_in_the_practical_style_no_other_set_solves_to_less(seed, rules):
    holds_in_practical_style(village_with_options(seed, rules, spare=3.0, style="practical"), 2)


@pytest.mark.parametrize("settings", [{"effort": "thorough", "time_limit_s": 2}, {"method": "classic"}])
def test_another_method_plans_for_the_best_set(settings):
    body = village_with_options(2, spare=2.0)
    best = optima(body, 2)
    choice = catchment.choose(catchment.read(body, open_count=2, **settings)).choice
    assert tuple(body["retailers"][row]["retailer_id"] for row in choice.chosen) == min(best, key=best.get)
    assert choice.lower_bound_m <= min(best.values()) * (1 + CLOSE)


def test_a_small_choice_is_proven_and_so_is_the_fewest_that_fit():
    result = chosen_in(village_with_options(2, spare=1.0))
    assert (result["status"], result["choice"]["proven"], result["choice"]["fewest_proven"]) == ("optimal", True, True)


def many_candidates(seed):
    rules = [rule for rule in (*some_rules(seed), MORE_RULES[seed % 3]) if rule != "split"]
    return village_with_options(seed, rules, shops=9, stay=seed % 2, spare=2.2, areas=7, each=1)


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_best_set_without_estimating_every_one(seed, monkeypatch):
    monkeypatch.setattr(method, "comb", lambda *_: math.inf)
    holds_for_count(many_candidates(seed), 3)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_where_postcodes_list_only_their_nearest_candidates(seed, monkeypatch):
    monkeypatch.setattr(sites, "row_width", lambda *_: 3)
    body = many_candidates(seed)
    choice, least = chosen_in(body, open_count=4)["choice"], min(optima(body, 4).values())
    assert choice["lower_bound_m"] <= least * (1 + CLOSE)
    assert not choice["proven"] or choice["cost_m"] <= least * (1 + CLOSE)


def holds_in_a_shortage(body, count):
    """Overloads that differ less than a solve's precision count as equal."""
    result = chosen_in(body, open_count=count)
    least = min(
        catchment.solve(catchment.read(with_only(body, each))).summary.overload_m3 for each in optima(body, count)
    )
    assert 0 < least <= result["summary"]["overload_m3"] <= least + 0.01 * result["summary"]["volume_m3"]
    assert (result["choice"]["proven"], result["choice"]["lower_bound_m"]) == (False, None)


@pytest.mark.parametrize("seed", range(3))
def test_where_no_set_fits_the_least_overloaded_is_chosen(seed):
    holds_in_a_shortage(village_with_options(seed, some_rules(seed), spare=0.1, areas=2), 2)
