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

    for answers, front in ((["?"], "Each further shop"), (["two", "-2"], "Choice")):
        user.model.answer_dialogs(*answers)
        user.press("Choose shops")
        assert user.model.workbook.active_sheet.name == front and "Kiosk (007) and =1+1 (C)" in user.status
    assert any(message.startswith("'two' is no number of shops") for message in user.messages)

    user.engine.answer = "yes"
    user.press("Solve")
    assert any("leaves out optional shops" in message for message in user.messages)
    assert column(user, "Retailers", "Closed")[:5] == [None, None, None, "yes", "yes"]
    assert set(column(user, "Assignments", "Retailer ID")) == {"A", "007", "C"}


def test_a_choice_out_of_time_is_made_again_with_more(user, tmp_path):  # noqa: F811
    (path := tmp_path / "street.xlsx").write_bytes(catchment.render(catchment.read(street(time_limit_s=1e-6))))
    user.open(path)
    user.model.answer_dialogs("2")
    user.press("Choose shops")
    _, offer = user.messages
    assert "Time ran out" in offer and "up to 60 seconds?" in offer
    assert user.status.startswith("Use 2 of the 4 optional shops: Kiosk") and "Time ran out" not in user.status
