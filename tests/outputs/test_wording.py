"""The sentences must be true."""

from dataclasses import replace

import pytest

from catchment.model.arrays import NONE
from catchment.model.report import Advice
from catchment.outputs.wording import summary_lines
from tests.outputs.reports import bounds_of, comparison_of, region_at, report_of

HOMES, SHOPS = [(0, 889), (0, -889)], [(0, 0), (9000, 0)]


def lines(capacity=100, chosen=None, settings=None, **summary):
    return summary_lines(report_of(region_at(HOMES, SHOPS, capacity, **(settings or {})), chosen, **summary))


@pytest.mark.parametrize(("bound", "margin"), [(888.89, "0.2"), (888.99, "0.1"), (870.6, "19")])
def test_the_margin_is_rounded_up(bound, margin):
    assert lines(lower_bound_m=bound)[-1] == f"No plan that fits can be more than {margin} m shorter."


def test_a_proved_plan_says_so():
    assert lines(lower_bound_m=889.0) == [
        "The plan fits, with an average trip of 889 m.",
        "Every shop is within capacity.",
        "This assumes perfect packing and no buffer. A practical plan leaves room for gaps and busy days.",
        "No plan that fits can have shorter trips.",
    ]


@pytest.mark.parametrize("operation", ["solve", "evaluate"])
def test_a_bound_that_counts_moves_is_not_sold_as_one_on_distance(operation):
    region = region_at(HOMES, SHOPS, move_penalty_m=50.0)
    assert "move" not in summary_lines(report_of(region, operation=operation))[-1], "there is no plan to move from"
    region = replace(region, postcodes=replace(region.postcodes, current=0 * region.postcodes.current))
    found = summary_lines(report_of(region, operation=operation, lower_bound_m=888.5))
    assert "more than 0.5 m shorter, once the reluctance to move is counted in" in found[-1]
    assert "reluctance to move" in summary_lines(bounds_of(region))[0]


@pytest.mark.parametrize(
    ("alpha", "needed", "cure"),
    [(1.0, 0.9341, "Fill limit to 93.5%"), (0.8, 1.1, "tighter packing"), (0.95, 1.1, "Even perfect packing")],
)
def test_a_shortage_gives_its_size_and_its_cure(alpha, needed, cure):
    found = lines(
        0.25 / alpha, settings={"alpha": alpha}, capacity_factor=1.2, beta_needed=needed, shortage_proven=True
    )
    assert found[0].startswith("The plan does not fit") and "shorter" not in " ".join(found)
    assert found[1] == "Over capacity: 1 shop, by 0.15 m³ in all."
    assert found[2].startswith("No plan fits.") and "60.0% more shelves, most at" in found[2]
    assert cure in found[3]
    assert "R1" in found[2]


def test_a_shortage_without_proof_is_not_called_certain():
    assert lines(0.25)[2].startswith("No plan that fits was found.")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"best_found_m": 850.0, "lower_bound_m": 849.0}, "solving makes it 39.0 m shorter"),
        ({"best_found_m": 889.0, "lower_bound_m": 888.0}, "The current plan fits, with"),
        ({"best_found_m": 950.0, "lower_bound_m": 949.0, "capacity": 0.25}, "does not fit"),
        ({"best_found_m": 950.0, "lower_bound_m": 949.0}, "breaks a rule"),
        ({"chosen": [0, NONE], "unassigned_postcodes": 1}, "incomplete: no shop for 1 postcode."),
    ],
)
def test_a_scored_plan_is_set_against_the_best(arguments, words):
    assert words in lines(operation="evaluate", **arguments)[0]


def test_a_plan_with_nobody_in_it_has_no_average():
    report = report_of(region_at(HOMES, SHOPS), operation="evaluate")
    report = replace(report, status="incomplete", plan=replace(report.plan, retailer=report.plan.current))
    assert summary_lines(report)[0].endswith("no postcode has an open shop.")


def test_advice_that_ran_out_of_time_does_not_say_that_nothing_helps():
    report = report_of(region_at(HOMES, SHOPS))
    assert summary_lines(replace(report, advice=Advice((), ())))[-1].startswith("Neither")
    assert "not complete" in summary_lines(replace(report, advice=Advice((), (), complete=False)))[-1]


def test_grouped_bounds_are_said_not_to_bound_the_detailed_plan():
    bounds = bounds_of(region_at(HOMES, SHOPS))
    found = summary_lines(bounds)
    assert found[0] == "No plan by PC6 can have an average trip below 62.5 m."
    assert "do not bound a plan by PC6" in found[-1]
    assert "do not bound" not in " ".join(summary_lines(replace(bounds, levels=bounds.levels[-1:])))


def test_a_comparison_has_a_line_for_each_scenario():
    found = summary_lines(comparison_of(region_at(HOMES, SHOPS)))
    assert found[0] == "2 plans compared; 1 within capacity."
    assert found[2] == "+50%: 55.0 m (+12.0), 0 postcodes moved, 1 shop over capacity."
