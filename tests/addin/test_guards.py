"""What the VBA checks before Python starts, and what it hands to the shell."""

import pytest

from tests.addin.computer import ribbon_buttons

WITHOUT_WORKBOOK = ("New workbook", "Example", "New workbook for scans", "Stop", "Help")


@pytest.fixture
def desk(desk_for):
    desk = desk_for(None)
    desk.computer.runs_python = False
    return desk


def test_with_no_workbook_or_in_protected_view_python_does_not_start(desk):
    labels = [label for label in ribbon_buttons(desk.layout.addin) if label not in WITHOUT_WORKBOOK]
    for label in labels:
        desk.click(label)
    assert desk.computer.commands == []
    assert len(desk.messages) == len(labels) and all("Enable Editing" in message for message in desk.messages)


@pytest.mark.parametrize("label", WITHOUT_WORKBOOK)
def test_some_buttons_need_no_workbook(desk, label):
    desk.click(label)
    assert (len(desk.computer.commands), desk.messages) == (1, [])


def test_a_workbooks_own_configuration_sheet_is_refused(desk):
    desk.model.add_workbook()
    desk.vba('ActiveSheet.Name = "Catchment.conf": Range("A1:B1").Value = Array("INTERPRETER_WIN", "other.exe")')
    desk.click("Solve")
    assert desk.computer.commands == [] and "catchment.conf" in desk.messages[0]
    desk.click("Help")
    assert "other.exe" not in desk.computer.commands[0]


def test_a_configuration_file_beside_the_workbook_is_refused(desk, tmp_path):
    desk.model.add_workbook().path = str(tmp_path)
    (tmp_path / "catchment.conf").write_text('"INTERPRETER_WIN","other.exe"')
    desk.click("Solve")
    assert desk.computer.commands == [] and "catchment.conf" in desk.messages[0]


def test_no_name_or_address_of_the_workbook_reaches_the_shell(desk):
    book = desk.model.add_workbook()
    book.name, book.path = "Breda=100% R&D; $5 'new'.xlsx", "https://team.example.com/Shared Documents"
    desk.vba('ActiveSheet.Name = "notes.py"')
    desk.click("Solve")
    [command] = desk.computer.commands
    assert 'prepare_sys_path(\\"false;' in command and "catchment_excel.buttons.solve()" in command
    assert not any(part in command for part in ("Breda", "example.com", "xlwings.pro"))


def test_cancelling_the_file_dialog_does_nothing(desk):
    desk.model.add_workbook()
    desk.click("Merge surveys")
    assert (desk.computer.commands, desk.messages) == ([], [])


def test_a_computer_that_forbids_python_points_to_the_web_page(desk):
    desk.computer.forbids_python = True
    desk.click("Help")
    assert "in your browser" in desk.messages[0]


def test_a_missing_configuration_points_to_the_doctor(desk):
    desk.layout.xlwings_conf.unlink()
    desk.click("Help")
    assert desk.computer.commands == [] and "catchment-excel doctor" in desk.messages[0]
