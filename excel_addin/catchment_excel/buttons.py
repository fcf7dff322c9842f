"""One function for each button of the ribbon. RunPython calls them, and none of them raises."""

import logging
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import wraps

from catchment_excel import __version__, dispatch, one_press, settings
from catchment_excel.catalogue import AddinError, set_language, text
from catchment_excel.excel import copies, kept_plans
from catchment_excel.excel.application import Excel
from catchment_excel.excel.result_sheets import PLAN
from catchment_excel.language import remember_language
from catchment_excel.log import logging_to
from catchment_excel.paths import Layout
from catchment_excel.run_folder import Request


def _button(action: Callable[[Excel], None]) -> Callable[[], None]:
    """The user gets a plain message; the traceback goes to the log."""

    @wraps(action)
    def pressed() -> None:
        log = Layout.here().log
        with logging_to(log):
            try:
                excel = Excel.calling()
                set_language(excel.language())
                _in_turn(action, excel)
                return
            except AddinError as error:
                message = str(error)
            except Exception:
                logging.exception("%s failed", action.__name__)
                message = text("excel.unexpected", log=log)
            with suppress(Exception):  # Excel itself may be what went away.
                Excel.calling().tell(message, "critical")

    return pressed


def _in_turn(action: Callable[[Excel], None], excel: Excel) -> None:
    """The ribbon knows of a run only once the timer has it. Until then, this keeps a second one out."""
    if action.__name__ in ("stop", "show_help"):
        action(excel)
        return
    is_timer = action.__name__ == "finish"
    with one_press.turn(Layout.here(), wait=is_timer) as alone:
        if is_timer or (alone and not excel.running()):
            action(excel)
        else:
            excel.say(text("status.pressed_twice"))


def _chosen(excel: Excel, field: str) -> list[tuple[str, str]]:
    return [(field, path) for path in excel.chosen_files()]


def _selected_name(excel: Excel) -> str:
    """What stands first in the selected row."""
    book, (sheet, _, rows) = excel.pressed_in(), excel.selected_rows().rpartition("!")
    name = book.sheets[sheet].range((int(rows.partition(":")[0]), 1)).value if book and sheet else None
    if name is None:
        raise AddinError("excel.select_scenario")
    return f"{name:g}" if isinstance(name, float) else str(name)


def _how_many(excel: Excel) -> dict[str, str] | None:
    """None for Cancel. An empty answer cannot be told from that, so a question mark stands for no number."""
    question = text("choose.how_many")
    while answer := excel.ask(question, "?"):
        if answer == "?":
            return {}
        if number := re.fullmatch(r"(-) *([1-9][0-9]*)|([0-9]+)", answer):
            return {"leave_out": number[2]} if number[1] else {"open_count": number[3]}
        question = text("choose.not_a_number", typed=answer[:20], question=text("choose.how_many"))
    return None


@_button
def new_workbook(excel: Excel) -> None:
    dispatch.send(excel, Request("template", title="new", book_field=None))


@_button
def example(excel: Excel) -> None:
    dispatch.send(excel, Request("template", {"example": "true"}, "example", book_field=None))


@_button
def scan_workbook(excel: Excel) -> None:
    dispatch.send(excel, Request("template", {"kind": "scans"}, "scans", book_field=None))


@_button
def forecast(excel: Excel) -> None:
    request = Request("forecast", title="forecast", book_field="region", files=_chosen(excel, "file"))
    if not excel.agrees(text("excel.forecast_into_workbook")):
        request = replace(request, title="demand", book_field=None)
    dispatch.send(excel, request)


@_button
def walking_distances(excel: Excel) -> None:
    dispatch.send(excel, Request("distances", {"mode": "walk"}, "walking", files=_chosen(excel, "roads")))


@_button
def driving_distances(excel: Excel) -> None:
    dispatch.send(excel, Request("distances", {"mode": "drive"}, "driving", files=_chosen(excel, "roads")))


@_button
def check_input(excel: Excel) -> None:
    dispatch.send(excel, Request("validate"))


@_button
def solve(excel: Excel) -> None:
    dispatch.send(excel, Request("solve", {"baseline": "ask"}), results_too=PLAN)


@_button
def practical(excel: Excel) -> None:
    dispatch.send(excel, Request("solve", {"style": "practical", "baseline": "ask"}), results_too=PLAN)


@_button
def results_to_file(excel: Excel) -> None:
    dispatch.send(excel, Request("solve", title="result"))


@_button
def keep_copy(excel: Excel) -> None:
    if book := excel.pressed_in():
        excel.say(text("copies.kept", sheets=", ".join(copies.keep_results(excel, book))))


@_button
def score(excel: Excel) -> None:
    dispatch.send(excel, Request("evaluate"))


@_button
def adopt(excel: Excel) -> None:
    dispatch.send(excel, Request("adopt"), results_too=PLAN)


@_button
def keep_plan(excel: Excel) -> None:
    if (book := excel.pressed_in()) and (request := kept_plans.keeping(excel, book)):
        dispatch.send(excel, request, results_too=PLAN)


@_button
def compare_with_kept(excel: Excel) -> None:
    dispatch.send(excel, kept_plans.listing("compare"))


@_button
def compare_with_file(excel: Excel) -> None:
    request = Request("plans/compare", title="difference", book_field="after", files=_chosen(excel, "before"))
    dispatch.send(excel, request, results_too=PLAN)


@_button
def go_back(excel: Excel) -> None:
    dispatch.send(excel, kept_plans.listing("restore"))


@_button
def advice(excel: Excel) -> None:
    dispatch.send(excel, Request("advise", show="Advice"))


@_button
def choose(excel: Excel) -> None:
    if (query := _how_many(excel)) is None:
        excel.clear_status()
    else:
        request = Request("choose", query | {"baseline": "ask"}, show="Choice" if query else "Each further shop")
        dispatch.send(excel, request, results_too=PLAN)


@_button
def compare(excel: Excel) -> None:
    dispatch.send(excel, Request("compare"))


@_button
def scenario(excel: Excel) -> None:
    dispatch.send(excel, Request("scenario", {"scenario": _selected_name(excel)}, "scenario"))


@_button
def hand_over(excel: Excel) -> None:
    dispatch.send(excel, Request("handover", title="handover"), results_too=PLAN)


@_button
def bounds(excel: Excel) -> None:
    dispatch.send(excel, Request("bounds"))


@_button
def calendar(excel: Excel) -> None:
    dispatch.send(excel, Request("calendar"))


@_button
def survey_form(excel: Excel) -> None:
    dispatch.send(excel, Request("survey/form", {"rows": excel.selected_rows()}, "form"))


@_button
def merge_surveys(excel: Excel) -> None:
    dispatch.send(excel, Request("survey/merge", title="merged", files=_chosen(excel, "forms")))


@_button
def phone_link(excel: Excel) -> None:
    dispatch.send(
        excel, Request("survey/form", {"rows": excel.selected_rows(), "format": "json"}, "link", phone="link")
    )


@_button
def phone_merge(excel: Excel) -> None:
    dispatch.send_whole(excel, Request("survey/merge", {"format": "original"}, "merged", phone="merge"))


@_button
def phone_withdraw(excel: Excel) -> None:
    if excel.agrees(text("phone.withdraw")):
        dispatch.send(
            excel, Request("survey/form", {"rows": excel.selected_rows(), "format": "json"}, phone="withdraw")
        )
    else:
        excel.clear_status()


@_button
def stop(excel: Excel) -> None:
    if run := excel.running():
        run.press_stop()
    else:
        excel.say(text("status.nothing_to_stop"))


@_button
def show_help(excel: Excel) -> None:
    layout = Layout.here()
    service = settings.load(layout).url or text("help.local")
    excel.tell(text("help.steps", version=__version__, service=service, folder=layout.documents, log=layout.log))


@_button
def switch_language(excel: Excel) -> None:
    language = text("language.other")
    remember_language(Layout.here(), language)
    set_language(language)
    excel.show_language(language)
    excel.say(text("language.switched"))


@_button
def finish(excel: Excel) -> None:
    """Not on the ribbon: the timer calls it when a run in the background has ended."""
    dispatch.receive(excel, *excel.ended())
