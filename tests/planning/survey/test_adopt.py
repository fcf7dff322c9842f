import json

import pytest

from catchment.inputs import read_region
from catchment.model.notice import InputError
from catchment.operations.adopt import adopt_result
from catchment.outputs import render
from tests.support.survey_workbooks import records, region_sheets, run, save

HEADER = ["Postcode", "Flow", "Retailer ID", "Name"]
PLAN = [["4811AC", "both", "007"], ["4811AA", "both", "B"], ["4811AB", "both", "C"]]


def workbook(plan, current=None):
    """`current` adds columns to Postcodes, by header."""
    sheets = region_sheets(Assignments=[HEADER, *plan])
    for header, values in (current or {}).items():
        for row, value in zip(sheets["Postcodes"], [header, *values], strict=True):
            row.append(value)
    return {"sheets": sheets}


def current(region):
    return [[region.retailers.ids[row] if row >= 0 else None for row in rows] for rows in region.postcodes.current]


def codes(adoption):
    return {found.code: found.location for found in adoption.warnings}


def writes(body):
    grids = json.loads(render(adopt_result(body), "grids").content)
    return {block["cell"]: [value for [value] in block["rows"]] for block in grids["writes"]}


def test_a_sorted_plan_is_adopted_by_postcode():
    adoption = adopt_result(workbook(PLAN, {"Current retailer": ["B", "B", None]}))
    assert current(adoption.region) == [["B", "B"], ["C", "C"], ["007", "007"]]
    assert (adoption.changed, adoption.warnings) == (2, ())


def test_split_flows_get_a_second_column():
    plan = [["4811AA", "ASIA", "C"], ["4811aa", "2tna", 7], ["4811 AB", "2tna", "B"], ["4811AB", "asia", "B"], PLAN[0]]
    assert writes(workbook(plan)) == {
        "H1": ["Current retailer"],
        "H2": ["007", "B", "007"],
        "I1": ["Current retailer ASIA"],
        "I2": ["C", None, None],
    }


def test_a_joined_plan_clears_an_earlier_split():
    body = workbook(PLAN, {"Huidige winkel ASIA": ["C"] * 3, "Huidige winkel": ["B"] * 3})
    assert writes(body) == {"I2": ["B", "C", "007"], "H2": [None] * 3}


def test_titles_blank_rows_and_totals_are_not_written_on():
    body = workbook(PLAN)
    header, *rows = body["sheets"]["Postcodes"]
    body["sheets"]["Postcodes"] = [
        ["Demand"],
        header,
        rows[0],
        [],
        *rows[1:],
        ["Totaal", None, None, 30, 15, 1.5, 0.75],
    ]
    assert writes(body) == {"H2": ["Current retailer"], "H3": ["B"], "H5": ["C", "007"]}


def test_a_stale_plan_is_adopted_as_far_as_it_goes():
    body = workbook(
        [["4811AA", "both", "C"], ["4811AB", "both", None], ["9999ZZ", "both", "gone"]], {"Current retailer": ["B"] * 3}
    )
    body["sheets"]["Retailers"][3][5] = "yes"
    adoption = adopt_result(body)
    assert current(adoption.region) == [["C", "C"], ["B", "B"], ["B", "B"]]
    assert codes(adoption) == {
        "assignment_of_unknown_postcode": "Assignments!A4",
        "not_in_assignments": "Postcodes!H3",
        "adopted_closed_retailer": "Postcodes!H2",
    }


def test_a_lock_set_after_the_solve_holds():
    adoption = adopt_result(workbook(PLAN, {"Current retailer": ["C", "C", None], "Locked": ["yes"] * 3}))
    assert current(adoption.region) == [["C", "C"], ["C", "C"], ["007", "007"]]
    assert codes(adoption) == {"lock_kept": "Postcodes!H2"}


def test_editing_only_the_name_is_noticed():
    adoption = adopt_result(workbook([[*PLAN[0], "'t Hoekje"], [*PLAN[1], "Kiosk"], PLAN[2]]))
    assert codes(adoption) == {"assignment_name_differs": "Assignments!D3"}


@pytest.mark.parametrize(
    ("plan", "found"),
    [
        ([], [("no_assignments", "Assignments!A1")]),
        ([["1011AA", "both", "B"]], [("no_assignments", "Assignments!A2")]),
        (
            [*PLAN, PLAN[0], ["4811AA", "asia", "C"], ["4811AB", None, "D"]],
            [("assigned_twice", "Assignments!C6"), ("unknown_retailer", "Assignments!C7")],
        ),
    ],
)
def test_what_cannot_be_adopted_names_its_cell(plan, found):
    with pytest.raises(InputError) as raised:
        adopt_result(workbook(plan))
    assert [(error.code, error.location) for error in raised.value.errors] == found


def test_an_adopted_result_workbook_scores_the_same(tmp_path):
    sheets = region_sheets(Settings=[["Setting", "Value"], ["split_flows", "yes"]])
    sheets["Retailers"][1][4] = 0.5
    region, result, adopted = (tmp_path / f"{name}.xlsx" for name in ("region", "result", "adopted"))
    run("solve", save(region, sheets), "-o", result)
    run("adopt", result, "-o", adopted)
    first = records(adopted, "Postcodes")[0]
    assert (first["Current retailer"], first["Current retailer ASIA"]) == ("007", "B")
    scored = json.loads(run("evaluate", adopted, "-o", "-").stdout)
    assert [row["retailer_id"] for row in scored["assignments"]] == [
        r["Retailer ID"] for r in records(result, "Assignments")
    ]
    assert "is an input file" in run("adopt", result, "-o", result, status=2).output


def test_a_json_result_is_adopted_beside_or_apart_from_its_region(tmp_path):
    region, result = save(tmp_path / "region.xlsx", region_sheets()), tmp_path / "result.json"
    run("solve", region, "-o", result)
    body = json.loads(run("adopt", result, "--region", region, "-o", "-").stdout)
    assert current(read_region(body)) == [["007", "007"], ["B", "B"], ["C", "C"]]
    again = adopt_result(body | {"assignments": json.loads(result.read_text())["assignments"]})
    assert (again.changed, again.warnings) == (0, ())
    with pytest.raises(InputError, match="Ask for json or xlsx"):
        render(again, "grids")
