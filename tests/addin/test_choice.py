"""Choose shops, from the ribbon."""

import catchment
from tests.addin.test_buttons import user  # noqa: F401
from tests.addin.workbooks import column
from tests.support.choices import street


def test_choose_and_solve_from_that_choice(user, tmp_path):  # noqa: F811
    (path := tmp_path / "street.xlsx").write_bytes(catchment.render(catchment.read(street())))
    book = user.open(path)
    user.model.answer_dialogs("")
    user.press("Choose shops")
    assert "Choice" not in [sheet.name for sheet in book.sheets]

    for answer, front in (("?", "Each further shop"), ("2", "Choice")):
        user.model.answer_dialogs(answer)
        user.press("Choose shops")
        assert user.model.workbook.active_sheet.name == front and "Kiosk (007) and =1+1 (C)" in user.status

    user.engine.answer = "yes"
    user.press("Solve")
    assert any("leaves out optional shops" in message for message in user.messages)
    assert column(user, "Retailers", "Closed")[:5] == [None, None, None, "yes", "yes"]
    assert set(column(user, "Assignments", "Retailer ID")) == {"A", "007", "C"}
