"""What the VBA checks before Python starts, and what it hands to the shell."""

import pytest

from tests.addin.computer import ribbon_buttons

WITHOUT_WORKBOOK = ("New workbook", "Example", "New workbook for scans", "Stop", "Help", "Nederlands")


@pytest.fixture
def user(start_excel):
    user = start_excel(None)
    user.computer.runs_python = False
    return user


def test_with_no_workbook_or_in_protected_view_python_does_not_start(user):
    callbacks = ribbon_buttons(user.layout.addin)
    anywhere = {callbacks[label] for label in WITHOUT_WORKBOOK}
    labels = [label for label, callback in callbacks.items() if callback not in anywhere]
    for label in labels:
        user.click(label)
    assert user.computer.commands == []
    assert len(user.messages) == len(labels) and all("Enable Editing" in message for message in user.messages)


@pytest.mark.parametrize("label", WITHOUT_WORKBOOK)
def test_some_buttons_need_no_workbook(user, label):
    user.click(label)
    assert (len(user.computer.commands), user.messages) == (1, [])


def test_a_workbooks_own_configuration_sheet_is_refused(user):
    user.model.add_workbook()
    user.vba('ActiveSheet.Name = "Catchment.conf": Range("A1:B1").Value = Array("INTERPRETER_WIN", "other.exe")')
    user.click("Solve")
    assert user.computer.commands == [] and "catchment.conf" in user.messages[0]
    user.click("Help")
    assert "other.exe" not in user.computer.commands[0]


def test_a_configuration_file_beside_the_workbook_is_refused(user, tmp_path):
    user.model.add_workbook().path = str(tmp_path)
    (tmp_path / "catchment.conf").write_text('"INTERPRETER_WIN","other.exe"')
    user.click("Solve")
    assert user.computer.commands == [] and "catchment.conf" in user.messages[0]


def test_no_name_or_address_of_the_workbook_reaches_the_shell(user):
    book = user.model.add_workbook()
    book.name, book.path = "Breda=100% R&D; $5 'new'.xlsx", "https://team.example.com/Shared Documents"
    user.vba('ActiveSheet.Name = "notes.py"')
    user.click("Solve")
    [command] = user.computer.commands
    assert 'prepare_sys_path(\\"false;' in command and "catchment_excel.buttons.solve()" in command
    assert not any(part in command for part in ("Breda", "example.com", "xlwings.pro"))


def test_cancelling_the_file_dialog_does_nothing(user):
    user.model.add_workbook()
    user.click("Merge surveys")
    assert (user.computer.commands, user.messages) == ([], [])


def test_a_computer_that_forbids_python_points_to_the_web_page(user):
    user.computer.forbids_python = True
    user.click("Help")
    assert "in your browser" in user.messages[0]


def test_a_missing_configuration_points_to_the_doctor(user):
    user.layout.xlwings_conf.unlink()
    user.click("Help")
    assert user.computer.commands == [] and "catchment-excel doctor" in user.messages[0]
