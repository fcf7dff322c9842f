"""The figures of /bounds against brute force, SciPy's LP solver and the reference data."""

import numpy as np
import pytest
from scipy.optimize import linprog

from catchment.inputs import read_region
from catchment.planning.bounds.run import bounds
from catchment.planning.solve import solve
from tests.support.problems import optimum
from tests.support.reference import DATA, needs_data
from tests.support.regions_with_rules import RULES, home, model_of, region_of, shop, some_rules, village


def dense_lp(cost, volume, limit):
    items, shops = cost.shape
    allowed = np.isfinite(cost).ravel()
    rows, space = np.kron(np.eye(items), np.ones(shops)), np.kron(volume, np.eye(shops))
    answer = linprog(cost.ravel()[allowed], space[:, allowed], limit, rows[:, allowed], np.ones(items))
    return answer.fun if answer.status == 0 else None


def lps_only(region):
    """The levels of a run that is stopped when its integer part begins."""
    stages = []
    return bounds(region, progress=lambda now: stages.append(now.stage), stop=lambda: "proving" in stages).levels


def by_level(body, **settings):
    return {level.level: level for level in bounds(region_of(body, **settings)).levels}


@pytest.mark.parametrize("seed", range(40))
def test_each_level_brackets_the_brute_force_optimum(seed):
    rules = some_rules(seed)
    body = village(seed, areas=2 if "split" in rules else 4, spare=(0.05, 0.3, 0.8)[seed % 3], rules=rules)
    for name, level in by_level(body).items():
        model, integer = model_of(body, name), level.integer
        lp, best = dense_lp(*model), optimum(*model)
        assert level.elements == len(model[1])
        assert level.lp_m == (None if lp is None else pytest.approx(lp, abs=1e-4))
        if best == np.inf:
            assert (integer.bound_m, integer.best_m, integer.proven) == (None, None, False)
            assert level.note.startswith("No plan fits")
        else:
            assert level.nearest_m <= level.lp_m <= integer.bound_m <= integer.best_m
            assert integer.bound_m - 1e-6 <= best <= integer.best_m + 1e-6
            assert integer.proven and integer.best_m == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("rules", [(rule,) for rule in RULES] + [RULES], ids="+".join)
def test_a_larger_village_has_the_lp_of_the_documented_grouping(rules):
    body = village(7, shops=6, areas=12, each=5, spare=0.5, rules=rules)
    for level in lps_only(region_of(body)):
        lp = dense_lp(*model_of(body, level.level))
        assert level.lp_m == (None if lp is None else pytest.approx(lp, abs=1e-4))


def test_pc6_agrees_with_a_solve():
    region = region_of(village(3, areas=5, each=3, spare=0.6, rules=RULES), levels=["pc6"])
    (level,), summary = bounds(region).levels, solve(region).summary
    assert (level.nearest_m, level.lp_m) == pytest.approx((summary.nearest_distance_m, summary.lp_bound_m))


def test_a_centre_is_weighted_by_parcels_or_else_equally():
    homes = [home("4811AA", 0, parcels=3), home("4811AB", 400), home("4811BA", 0, 1, 0), home("4811BB", 900, 1, 0)]
    body = {"retailers": [shop("A", 150, 9)], "postcodes": homes}
    levels = by_level(body)
    assert [levels[name].elements for name in ("pc4", "pc5", "pc6")] == [1, 2, 4]
    assert levels["pc5"].nearest_m == pytest.approx(50)  # The centre is at 100.
    assert levels["pc6"].nearest_m == pytest.approx((3 * 150 + 250) / 4)
    assert "does not bound" in levels["pc5"].note and "does not bound" not in levels["pc6"].note


def test_coarse_and_mixed_input_keeps_its_own_areas():
    homes = [home("4811", 0), home("4812A", 100), home("4812B", 300)]
    levels = by_level({"retailers": [shop("A", 0, 9)], "postcodes": homes})
    assert [level.elements for level in levels.values()] == [2, 3, 3]
    assert "no finer than PC5" in levels["pc6"].note
    mixed = by_level({"retailers": [shop("A", 0, 9)], "postcodes": [*homes, home("4813AA", 0), home("4813AB", 5)]})
    assert [level.elements for level in mixed.values()] == [3, 4, 5]


def test_an_area_locked_to_two_shops_is_divided():
    homes = [home(f"4811A{name}", x, current_retailer_id=name, locked=True) for name, x in (("A", 900), ("B", 0))]
    level = by_level({"retailers": [shop("A", 0, 9), shop("B", 900, 9)], "postcodes": homes})["pc5"]
    assert (level.elements, level.nearest_m, level.lp_m) == (2, 0, pytest.approx(900))
    assert "divided" in level.note


@pytest.mark.parametrize(
    ("volumes", "capacities", "more", "has_lp", "words"),
    [
        ((2, 2), (1, 1), {}, False, "need 4.00 m³ and the open shops have 2.00 m³"),
        ((3, 0.5), (2, 2), {}, True, "(4811AA) need up to 3.00 m³"),
        ((2, 2, 2), (3.1, 3.1), {}, True, "cannot be packed"),
        ((2, 2.137), (3, 1.5), {}, True, "(4811AB, 4811AA) need 4.14 m³"),
        ((2, 2), (3, 9), {"barred": [{"postcode": "4811", "retailer_id": "S1"}]}, False, "may use have 3.00 m³"),
    ],
)
def test_a_level_without_a_plan_says_why(volumes, capacities, more, has_lp, words):
    homes = [home(f"4811A{letter}", 10, volume) for letter, volume in zip("ABC", volumes, strict=False)]
    shops = [shop(f"S{n}", 500 * n, capacity) for n, capacity in enumerate(capacities)]
    level = by_level({"retailers": shops, "postcodes": homes, **more})["pc6"]
    assert (level.lp_m is not None, level.integer.best_m, level.integer.proven) == (has_lp, None, False)
    assert words in level.note


def test_a_region_without_demand_has_bounds_of_zero():
    homes = [home("4811AA", 0, 0, 0), home("4811AB", 400, 0, 0)]
    level = by_level({"retailers": [shop("A", 100, 1), shop("B", 700, 1)], "postcodes": homes})["pc6"]
    assert (level.nearest_m, level.lp_m, level.integer.best_m, level.integer.proven) == (0, 0, 0, True)


def test_a_stopped_run_claims_no_proof_and_says_so():
    result = bounds(region_of(village(1, shops=8, areas=30, each=4, spare=0.05)), stop=lambda: True)
    assert "bounds_cut_short" in {warning.code for warning in result.warnings}
    assert not any(level.integer.proven for level in result.levels)
    assert result.levels[-1].nearest_m <= result.levels[-1].integer.bound_m


@needs_data
@pytest.mark.parametrize(
    ("name", "settings", "elements", "nearest", "lp"),
    [
        ("breda", {"levels": "pc5"}, 228, 675.780, 897.325),
        ("breda", {"levels": "pc6"}, 3195, 690.531, 888.959),
        ("breda", {"levels": "pc6", "split_flows": "yes"}, 6390, 690.531, 844.962),
        ("delft", {"levels": "pc6"}, 2678, 495.756, 531.645),
        ("flevoland", {"levels": "pc6"}, 11196, 1095.712, 1323.861),
        ("amsterdam", {"levels": "pc6"}, 16711, 500.125, 619.402),
    ],
)
def test_cbc_reaches_the_reference_figures(name, settings, elements, nearest, lp):
    (level,) = lps_only(read_region(DATA / "regions" / name, settings))
    assert (level.elements, level.lp_solver) == (elements, "CBC")
    assert (level.nearest_m, level.lp_m) == pytest.approx((nearest, lp), abs=0.001)
