"""Three months later, from the ribbon."""

from tests.addin.test_buttons import book, user  # noqa: F401


def test_a_plan_is_kept_with_its_edits_compared_and_gone_back_to(user, book, service):  # noqa: F811
    def plan(sheet, column):
        return {row["Postcode"]: row[column] for row in user.records(sheet, book)}

    user.press("Solve")
    solved = plan("Assignments", "Retailer ID")
    code, other = user.rows("Assignments")[1][0], "C" if user.rows("Assignments")[1][2] != "C" else "B"
    book.sheets["Assignments"].range("C2").value = other
    user.model.answer_dialogs("Spring", "By hand")
    user.press("Keep this plan")
    assert user.messages[-1] == "The plan is kept as Spring."
    assert [(kept["name"], kept["note"]) for kept in service.get("/plans").json()["plans"]] == [("Spring", "By hand")]

    book.sheets["Assignments"].range("C2").value = solved[code]
    user.model.answer_dialogs("winter", "hand", "1")
    user.press("Compare with a kept plan")
    assert any(asked.startswith("Nothing matches") and "1.  Spring" in asked for asked in user.messages)
    assert [(row["Postcode"], row["From"], row["To"]) for row in user.records("Changes")] == [
        (code, other, solved[code])
    ]

    user.vba(f'Workbooks("{book.name}").Activate')
    user.model.answer_dialogs("1")
    user.engine.answer = "yes"
    user.press("Go back to a kept plan")
    assert user.messages[-2].startswith("Go back to Spring?")
    assert plan("Postcodes", "Current retailer") == solved | {code: other} and not plan("Assignments", "Retailer ID")
