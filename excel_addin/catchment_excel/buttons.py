"""One function for each button of the ribbon. RunPython calls them, and none of them raises."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import wraps

from catchment_excel import __version__, dispatch, settings
from catchment_excel.excel.application import Excel
from catchment_excel.log import logging_to
from catchment_excel.paths import Layout
from catchment_excel.run_folder import Order
from catchment_excel.wording import Trouble, text


def _button(action: Callable[[Excel], None]) -> Callable[[], None]:
    """The user gets a plain message; the traceback goes to the log."""

    @wraps(action)
    def pressed() -> None:
        log = Layout.here().log
        with logging_to(log):
            try:
                action(Excel.calling())
                return
            except Trouble as trouble:
                message = str(trouble)
            except Exception:
                logging.exception("%s failed", action.__name__)
                message = text("excel.unexpected", log=log)
            with suppress(Exception):  # Excel itself may be what went away.
                Excel.calling().tell(message, "critical")

    return pressed


def _chosen(excel: Excel, field: str) -> list[tuple[str, str]]:
    return [(field, path) for path in excel.chosen_files()]


@_button
def new_workbook(excel: Excel) -> None:
    dispatch.send(excel, Order("template", title="new", book_field=None))


@_button
def example(excel: Excel) -> None:
    dispatch.send(excel, Order("template", {"example": "true"}, "example", book_field=None))


@_button
def scan_workbook(excel: Excel) -> None:
    dispatch.send(excel, Order("template", {"kind": "scans"}, "scans", book_field=None))


@_button
def forecast(excel: Excel) -> None:
    order = Order("forecast", title="forecast", book_field="region", files=_chosen(excel, "file"))
    if not excel.agrees(text("excel.forecast_into_workbook")):
        order = replace(order, title="demand", book_field=None)
    dispatch.send(excel, order)


@_button
def walking_distances(excel: Excel) -> None:
    dispatch.send(excel, Order("distances", {"mode": "walk"}, "walking", files=_chosen(excel, "roads")))


@_button
def driving_distances(excel: Excel) -> None:
    dispatch.send(excel, Order("distances", {"mode": "drive"}, "driving", files=_chosen(excel, "roads")))


@_button
def check_input(excel: Excel) -> None:
    dispatch.send(excel, Order("validate"))


@_button
def solve(excel: Excel) -> None:
    dispatch.send(excel, Order("solve"))


@_button
def results_to_file(excel: Excel) -> None:
    dispatch.send(excel, Order("solve", title="result"))


@_button
def score(excel: Excel) -> None:
    dispatch.send(excel, Order("evaluate"))


@_button
def adopt(excel: Excel) -> None:
    if excel.agrees(text("excel.confirm_adopt")):
        dispatch.send(excel, Order("adopt"), results_too=["Assignments"])
    else:
        excel.app.status_bar = False


@_button
def advice(excel: Excel) -> None:
    dispatch.send(excel, Order("advise", show="Advice"))


@_button
def compare(excel: Excel) -> None:
    dispatch.send(excel, Order("compare"))


@_button
def bounds(excel: Excel) -> None:
    dispatch.send(excel, Order("bounds"))


@_button
def survey_form(excel: Excel) -> None:
    dispatch.send(excel, Order("survey/form", {"rows": excel.selected_rows()}, "form"))


@_button
def merge_surveys(excel: Excel) -> None:
    dispatch.send(excel, Order("survey/merge", title="merged", files=_chosen(excel, "forms")))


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
def finish(excel: Excel) -> None:
    """Not on the ribbon: the timer calls it when a run in the background has ended."""
    dispatch.receive(excel, *excel.ended())
