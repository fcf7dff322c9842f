"""The user's own workbook over HTTP: at once, later from the stored result, and with edits."""

import json

from tests.outputs.own_workbooks import MACROS, own_workbook, with_macros
from tests.outputs.package_rules import assert_valid, members
from tests.outputs.spreadsheets import values


def test_a_job_gives_the_workbook_later_with_its_macros_and_the_edits(service):
    edits = json.dumps({"retailers": [{"retailer_id": "12", "closed": True}]})
    files = {"file": ("regio.xlsm", with_macros(own_workbook())), "edits": (None, edits)}
    planned = service.post("/solve", files=files)
    later = service.get(f"{planned.headers['Content-Location']}?format=original")
    assert (
        "macroEnabled" in later.headers["Content-Type"] and "regio-solve.xlsm" in later.headers["Content-Disposition"]
    )
    assert members(later.content)["xl/vbaProject.bin"] == MACROS
    assert [row[6] for row in values(later.content)["Winkels"]] == ["Gesloten", None, "ja", None]

    adopted = service.post("/adopt?format=original", data=later.content).content
    assert_valid(adopted)
    shops = [row["retailer_id"] for row in planned.json()["assignments"]]
    assert [row[6] for row in values(adopted)["Postcodes"][1:]] == shops and "12" not in shops
