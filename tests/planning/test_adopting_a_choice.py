"""However a choice is put to work, the next solve does without the shops that it left out, or says that it does not."""

import json

import pytest

import catchment
from catchment.inputs import Upload
from catchment.operations.call import Callbacks
from catchment.operations.table import OPERATIONS
from catchment.outputs import render
from tests.outputs.spreadsheets import opened, saved, values
from tests.service.towns import as_workbook
from tests.support.choices import OPTIONAL, closed_in, street


def run(name, given=None, overrides=None, **files):
    uploads = {field: [Upload(content)] for field, content in files.items()}
    return OPERATIONS[name].run(OPERATIONS[name].call(uploads, given or {}, overrides or {}, Callbacks()))


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.fixture(scope="module")
def own():
    """Their own workbook, which has no column Closed."""
    body = street()
    shops = [shop | {"optional": "x" if shop.get("optional") else None} for shop in body["retailers"]]
    shops[2]["name"] = "Bakker"
    return as_workbook({"retailers": shops, "postcodes": body["postcodes"]})


@pytest.fixture(scope="module")
def report(own):
    return run("choose", overrides={"open_count": "2"}, file=own)


@pytest.fixture(scope="module")
def result(report):
    return render(report, "original").content


WAYS = {
    "python": lambda report, own: catchment.render(catchment.adopt(report), "original"),
    "adopted": lambda report, own: render(report, "adopted").content,
    "adopted-original": lambda report, own: render(report, "adopted-original").content,
    "xlsx": lambda report, own: render(run("adopt", file=render(report, "xlsx").content), "xlsx").content,
    "original": lambda report, own: render(run("adopt", file=render(report, "original").content), "original").content,
    "json": lambda report, own: render(run("adopt", file=render(report, "json").content, region=own), "json").content,
    "kept": lambda report, own: (
        render(
            run(
                "plans/restore",
                plan=render(run("plans/score", file=render(report, "xlsx").content), "xlsx").content,
                file=own,
            ),
            "original",
        ).content
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_the_next_solve_moves_nothing(report, own, way):
    region = catchment.read(WAYS[way](report, own))
    assert closed_in(region) == ["D", "E"] and region.retailers.optional.sum() == len(OPTIONAL)
    assert catchment.solve(region).summary.moved_postcodes == 0


def test_the_result_itself_leaves_the_input_as_it_was(result, own):
    assert values(result)["Retailers"] == values(own)["Retailers"]


def test_a_shop_that_got_a_postcode_by_hand_stays_open(result):
    book = opened(result)
    book["Assignments"]["C2"] = "D"
    adoption = run("adopt", file=saved(book))
    assert closed_in(adoption.region) == ["E"] and "left_out_in_use" in codes(adoption)


def test_a_yes_typed_on_choice_keeps_a_shop_open(result):
    book = opened(result)
    next(row for row in book["Choice"].iter_rows() if row[0].value == "E")[2].value = "ja"
    assert closed_in(run("adopt", file=saved(book)).region) == ["D"]


def test_a_list_of_assignments_cannot_close_shops_and_says_so(report, own):
    adoption = run("adopt", file=render(report, "csv").content, region=own)
    assert not closed_in(adoption.region) and codes(adoption) == ["optional_still_open"]


def test_solving_the_result_again(result):
    with pytest.raises(catchment.InputError, match="leaves out optional shops"):
        run("solve", {"baseline": "ask"}, file=result)

    adopting = run("solve", {"baseline": "auto"}, file=result)
    assert "left_out_closed" in codes(adopting) and adopting.summary.moved_postcodes == 0
    assert closed_in(catchment.read(render(adopting, "original").content)) == ["D", "E"]

    with_all = run("solve", file=result)
    assert "result_not_used" in codes(with_all) and with_all.loads.postcodes[3] > 0
    later = render(with_all, "original").content
    assert "Drogist" not in str(values(later)["Choice"]) and not closed_in(run("adopt", file=later).region)


@pytest.mark.parametrize("baseline", ["ask", "result"])
def test_choosing_again_has_the_same_candidates(result, baseline):
    again = run("choose", {"baseline": baseline}, {"open_count": "3"}, file=result)
    assert len(again.choice.candidates) == len(OPTIONAL) and len(again.choice.chosen) == 3


def test_with_an_area_the_right_rows_close():
    body = street(("C", "E"), area="4813", open_count=1)
    body["retailers"].insert(0, {"retailer_id": "Far", "x": 150_000, "y": 400_000, "capacity_m3": 1, "optional": True})
    for at, home in enumerate(body["postcodes"]):
        home["current_retailer_id"] = ("A", "007", "C")[at // 10]
    body["retailers"][-1]["y"] = 400_200
    report = catchment.choose(catchment.read(body))
    assert [
        shop["retailer_id"] for shop in json.loads(render(report, "json").content)["retailers"] if shop["left_out"]
    ] == ["E"]
    assert closed_in(catchment.adopt(report)) == closed_in(run("adopt", file=catchment.render(report)).region) == ["E"]


@pytest.mark.parametrize("has_ids", [True, False])
def test_edits_add_a_candidate_by_its_postcode(has_ids):
    body = street(())
    shops = [
        {key: cell for key, cell in shop.items() if has_ids or key != "retailer_id"} for shop in body["retailers"][:2]
    ]
    new = {"retailer_id": "New 1", "name": "Bakker", "postcode": "4813AE", "capacity_m3": 1.5, "optional": True}
    edits = json.dumps({"new_retailers": [new], "settings": {"open_count": 1}}).encode()
    report = run("choose", file=as_workbook({"retailers": shops, "postcodes": body["postcodes"]}), edits=edits)
    shops = catchment.read(render(report, "original").content).retailers
    assert (shops.ids[-1], shops.x[-1], shops.optional.tolist()) == (
        "New 1" if has_ids else "Bakker",
        114_400,
        [0, 0, 1],
    )
    assert report.choice.chosen == (2,) and report.loads.postcodes[2] == 10
