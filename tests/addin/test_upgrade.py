"""An upgrade replaces the Python package and leaves the installed .xlam. These are the names of release 1.0.0."""

import inspect
import re

import pytest

from catchment_excel import buttons
from catchment_excel.excel import application
from catchment_excel.run_folder import Outcome, Run

RELEASED_BUTTONS = (
    *("new_workbook", "example", "scan_workbook", "forecast", "walking_distances", "driving_distances", "check_input"),
    *("solve", "stop", "results_to_file", "score", "adopt", "advice", "compare", "bounds", "survey_form"),
    *("merge_surveys", "show_help", "finish"),
)
RELEASED_MACROS = {
    *("PressedIn", "ChosenFiles", "Watch", "Running", "Ended", "EndedIn", "Say", "HasSheet", "IsProtected"),
    *("ShowAllRows", "Show", "FreezeRows", "CountFilled", "ErrorCells", "SelectedRows"),
}
DONE_WITHOUT = {
    *("SaveCopy", "Language", "ShowLanguage", "ChoosePostcodeList", "OfferChoices", "Formatting", "SetNumberFormat"),
    *("SetFilter",),
}
OF_NEWER_BUTTONS = {"Ask", "UserName"}
"""Called only for buttons that the released ribbon does not have."""


@pytest.mark.parametrize("name", RELEASED_BUTTONS)
def test_each_function_that_the_released_vba_calls_takes_no_arguments(name):
    assert not inspect.signature(getattr(buttons, name), follow_wrapped=False).parameters


def test_python_calls_only_macros_that_the_released_vba_has():
    called = set(re.findall(r'self\._(?:vba|text)\("(\w+)"', inspect.getsource(application)))
    known = RELEASED_MACROS | DONE_WITHOUT | OF_NEWER_BUTTONS
    assert called == known, "An installed .xlam lacks a new macro: do without it, and list it."


def test_the_end_of_a_run_is_written_as_the_released_timer_reads_it(tmp_path):
    Run(tmp_path).end(Outcome("answer"))
    assert (tmp_path / "status.conf").read_bytes() == b'"STATUS","ended"'


def test_a_ribbon_without_the_macro_for_language_leaves_it_open():
    class ReleasedRibbon:
        def macro(self, name):
            raise RuntimeError(f"Cannot run the macro {name}")

    assert application.Excel(ReleasedRibbon()).language() == ""
