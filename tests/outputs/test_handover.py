import csv
import io
import json
import random
import re
from html import unescape

import pytest
from openpyxl import load_workbook

import catchment
from catchment.inputs import Upload
from catchment.operations.call import Callbacks
from catchment.operations.table import OPERATIONS
from catchment.outputs import render
from tests.page.page_driver import MARKUP, town


def handed_over(content, format="json", **settings):
    operation = OPERATIONS["handover"]
    result = operation.run(operation.call({"file": [Upload(content)]}, {}, settings, Callbacks()))
    return render(result, format).content


def ranges(content):
    return list(csv.DictReader(io.StringIO(content.decode())))


def pages(html):
    found = re.findall(r'<article [^>]*data-shop="(.*?)".*?>(.*?)</article>', html.decode(), re.S)
    return {shop: " ".join(unescape(re.sub("<.*?>", " ", page)).split()) for shop, page in found}


def mixed_region(seed):
    """PC4s, PC5s, PC6s and a range, shuffled, with gaps. The flows have shops of their own."""
    chance, codes = random.Random(seed), ["4830-4832"]
    for digits in chance.sample(range(4811, 4825), 10):
        firsts = chance.sample("ABCYZ", 3) if chance.random() < 0.6 else [""]
        for first in firsts:
            seconds = chance.sample("ABMZ", 3) if first and chance.random() < 0.6 else [""]
            codes += [f"{digits}{first}{second}" for second in seconds]
    body = town(split_flows=True)
    body["postcodes"] = [
        body["postcodes"][at % 30]
        | {
            "postcode": code,
            "current_retailer_id": chance.choice("AAAC"),
            "current_retailer_id_asia": chance.choice("ACCC"),
        }
        for at, code in enumerate(chance.sample(codes, len(codes)))
    ]
    return body


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("area", [{}, {"area": "4811-4817"}])
def test_each_planned_postcode_is_in_one_range_and_no_other_is_in_any(seed, area):
    body = mixed_region(seed)
    found = ranges(handed_over(json.dumps(body).encode(), "ranges", **area))
    assert list(found[0]) == ["from", "to", "flow", "retailer_id"]
    for flow, column in (("2tna", "current_retailer_id"), ("asia", "current_retailer_id_asia")):
        own = [row for row in found if row["flow"] == flow]
        for home in body["postcodes"]:
            parts = home["postcode"].split("-")
            first, last = parts[0].ljust(6, "A"), parts[-1].ljust(6, "Z")
            touching = [row for row in own if row["from"] <= last and first <= row["to"]]
            planned = not area or first < "4818"
            assert [(r["retailer_id"], r["from"] <= first, last <= r["to"]) for r in touching] == [
                (home[column], True, True)
            ] * planned
        known = {home["postcode"][:4] for home in body["postcodes"]} | {"4831", "4832"}
        assert {str(n) for row in own for n in range(int(row["from"][:4]), int(row["to"][:4]) + 1)} <= known


@pytest.fixture(scope="module")
def holiday():
    """The middle shop has six postcodes, and is away."""
    body = json.loads(catchment.render(catchment.solve(catchment.read(town())), "adopted"))
    body["retailers"][1] |= {"closed_from": "2031-07-07", "closed_until": "2031-07-20"}
    return catchment.solve(catchment.read(body, plan_date="2031-07-07"))


def test_ranges_are_as_few_as_can_be(holiday):
    assert [tuple(row.values()) for row in ranges(catchment.render(holiday, "ranges"))] == [
        ("4811AA", "4811AJ", "both", "A"),
        ("4812AA", "4812AE", "both", "A"),
        ("4812AF", "4812AJ", "both", "C"),
        ("4813AA", "4813AJ", "both", "C"),
    ]


def test_a_page_tells_a_shop_what_changes_and_for_how_long(holiday):
    html = catchment.render(holiday, "html")
    found = pages(html)
    assert "From Monday 7 July 2031 your shop gains 3 postcodes." in found["A"]
    assert "postcodes 15 parcels expected on a peak day 30 parcels compared with before +6" in found["A"]
    assert f"from {MARKUP} (007), up to and including 20 July: 3 postcodes, about 6 parcels 4812 AC–AE" in found["A"]
    assert "All your postcodes: 15 postcodes, about 30 parcels 4811 AA–AJ 4812 AA–AE" in found["A"]
    assert "You are closed up to and including 20 July 2031" in found["007"]
    assert b"<img" not in html
    assert pages(handed_over(catchment.render(holiday), "html")) == found


def test_a_result_is_handed_over_with_its_hand_edits_and_in_dutch(holiday):
    book, edited = load_workbook(io.BytesIO(catchment.render(holiday))), io.BytesIO()
    book["Assignments"]["C2"] = "007"
    book.save(edited)
    answer = json.loads(handed_over(edited.getvalue()))
    assert answer["ranges"][0] == {"from": "4811AA", "to": "4811AA", "flow": "both", "retailer_id": "007"}
    assert "handover_to_closed" in [warning["code"] for warning in answer["warnings"]]
    dutch = pages(handed_over(edited.getvalue(), "html", language="nl", demand_change_percent="50"))
    assert "Vanaf maandag 7 juli 2031 krijgt je winkel er 3 postcodes bij en sta je 1 postcode af." in dutch["A"]
    assert "Al je postcodes: 14 postcodes, ongeveer 42 pakketten" in dutch["A"]
    with pytest.raises(catchment.InputError, match="no plan to hand over"):
        handed_over(catchment.render(catchment.read(town())))


def test_the_workbook_has_the_ranges_and_a_page_for_each_shop(holiday):
    book = load_workbook(io.BytesIO(catchment.render(holiday, "handover")))
    assert list(book["Ranges"].values)[-1] == ("4813AA", "4813AJ", "both", "C", "=1+1")
    sheet = book["Shop pages"]
    tops = [sheet.cell(row + 1, 1) for row in (0, *(end.id for end in sheet.row_breaks.brk))]
    assert [(cell.value, cell.data_type) for cell in tops] == [(name, "s") for name in ("'t Hoekje", MARKUP, "=1+1")]
    assert len(sheet._images) == 3


@pytest.mark.parametrize("format", ["xlsx", "original"])
def test_a_result_prints_only_the_top_of_its_long_lists(format):
    report = catchment.solve(catchment.read(catchment.render(catchment.read(town()))))
    book = load_workbook(io.BytesIO(catchment.render(report, format)))
    for name in ("Assignments", "Postcodes"):
        assert book[name].print_area.endswith("$40")
        assert "At most 40 rows" in book[name].oddFooter.center.text
    assert not book["Loads"].print_area
