"""A service that is down, slow or refusing: Excel stays free, the message is plain, and nothing changes."""

import atexit
import socket
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from catchment_excel import dispatch
from catchment_excel.run_folder import Run
from tests.addin.mock_service import HANG, HANG_UP, job, mock_service, problem

GRIDS = 200, {"headline": "Solved.", "sheets": [{"name": "Summary", "rows": [["new"]]}]}, {}
SEARCHING = job("running", progress={"message": 'Améliorer "ça"', "objective_m": 889.1})


@pytest.fixture
def against(start_excel, monkeypatch):
    """A user with one workbook, and the mock that is its service."""
    monkeypatch.setattr(dispatch, "QUICK_S", 0)
    with ExitStack() as stack:

        def start(answer, **options):
            service = stack.enter_context(mock_service(answer))
            user = start_excel(service.url, **options)
            user.model.add_workbook()
            user.vba('Range("A1").Value = "mine"')
            return user, service

        yield start


def when_released(release):
    """A job that runs until the list `release` has something in it, or it is stopped."""

    def answer(request):
        if request.line.endswith("/stop"):
            release.append("stop")
        return GRIDS if request.line.endswith("/result") else job("done") if release else SEARCHING

    return answer


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (problem(401, "No."), "--ask-key"),
        (problem(413, "Split the region."), "Split the region."),
        (problem(429, "The queue is full.", Retry_After=600), "The queue is full. Nothing was changed. Try again"),
        ((502, b"<h1>Bad Gateway</h1>", {}), "busy or restarting"),
        ((200, b"<h1>Log in to the hotel's wifi</h1>", {}), "is not a Catchment service"),
        ((307, b"", {"Location": "/elsewhere"}), "is not a Catchment service"),
        (HANG, "did not answer within 1 seconds"),
        (HANG_UP, "cannot be reached"),
    ],
)
def test_a_refusal_is_one_plain_message(against, capfd, reply, words):
    user, service = against(lambda request: reply, timeout_s=1)
    user.press("Solve")
    [message] = user.messages
    assert words in message and "Traceback" not in message
    assert {request.line for request in service.requests} == {"POST /solve"}
    assert [sheet.name for sheet in user.front.sheets] == ["Sheet1"] and user.status is False
    assert capfd.readouterr().err == "" and not list(user.layout.runs.iterdir())


def test_a_port_where_nothing_listens(start_excel):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        user = start_excel(f"http://127.0.0.1:{reserved.getsockname()[1]}")
        user.press("New workbook")
    assert "Check your network or VPN" in user.messages[0]


def test_a_lost_answer_and_a_restart_are_ridden_out_with_one_idempotency_key(against):
    replies = [HANG_UP, problem(503, "Starting.", Retry_After=1), job("queued"), HANG_UP, job("done"), GRIDS]
    user, service = against(lambda request: replies.pop(0), key="secret")
    user.press("Solve")
    assert (user.rows("Summary"), user.status, user.messages) == ([["new"]], "Solved.", [])
    submissions = [request.headers for request in service.requests if request.line == "POST /solve"]
    assert len(submissions) == 3 and len({headers["Idempotency-Key"] for headers in submissions}) == 1
    assert submissions[0]["Prefer"] == "respond-async"
    assert {request.headers["Authorization"] for request in service.requests} == {"Bearer secret"}


def test_excel_is_free_during_a_run_and_shows_its_progress(against):
    user, _ = against(when_released([]))
    user.click("Solve")
    user.wait(until=lambda: "so far" in user.status)
    assert "Ameliorer 'ca', 889 m so far" in user.status and len(user.computer.commands) == 1
    user.click("Bounds")
    assert "still working" in user.messages[0] and len(user.computer.commands) == 1
    user.press("Stop")
    assert user.rows("Summary") == [["new"]]


def test_stop_gives_up_at_once_on_a_service_that_hangs(against):
    user, service = against(lambda request: HANG, timeout_s=3600)
    user.click("Solve")
    user.wait(until=lambda: service.requests)
    user.press("Stop")
    assert "given up" in user.status and user.messages == []


def test_a_second_stop_withdraws_a_job_that_does_not_end(against):
    user, service = against(lambda request: SEARCHING)
    user.click("Solve")
    user.wait(until=lambda: "so far" in user.status)
    user.click("Stop")
    user.wait(until=lambda: "Stop again" in user.status)
    user.press("Stop")
    assert "given up" in user.status and "DELETE /jobs/j" in [request.line for request in service.requests]


def test_results_go_to_their_own_workbook_whatever_the_user_did_meanwhile(against):
    user, _ = against(when_released(release := []))
    book = user.front
    user.click("Solve")
    user.vba('Range("A2").Value = "edited"')
    book.api.name = "Saved as.xlsx"
    other = user.model.add_workbook()
    release.append(True)
    user.wait()
    assert user.rows("Summary", book) == [["new"]] and len(other.sheets_) == 1
    assert "The sheet Sheet1 changed while Catchment was working" in user.messages[0]


def test_a_workbook_closed_meanwhile(against):
    user, _ = against(when_released(release := []))
    user.click("Solve")
    user.vba("ActiveWorkbook.Close False")
    user.model.add_workbook()
    release.append(True)
    user.wait()
    assert "was closed" in user.messages[0] and len(user.front.sheets) == 1


def test_adopt_writes_nothing_into_rows_that_have_moved(against):
    writes = 200, {"headline": "", "sheets": [], "writes": [{"sheet": "Sheet1", "cell": "B1", "rows": [["R1"]]}]}, {}
    user, _ = against(lambda request: writes if request.line.endswith("/result") else job("done"))
    user.click("Adopt plan")
    user.vba("Rows(1).Insert")
    user.wait()
    assert "nothing was adopted" in user.messages[-1] and user.rows("Sheet1") == [["mine"]]


def test_a_job_runner_that_died_does_not_keep_excel_waiting(against, monkeypatch):
    user, _ = against(None)
    monkeypatch.setattr("tests.addin.computer.TICK_S", 0)
    user.model.run("CatchmentWatch", str(Run(user.layout.runs / "lost").folder), "")
    user.wait()
    assert "ended without a result" in user.messages[0]


def test_a_fault_of_our_own_goes_to_the_log(against, monkeypatch, capfd):
    user, _ = against(None)
    monkeypatch.setattr(
        "catchment_excel.excel.reading.read_input", lambda *arguments: print("noise", file=sys.stderr) or 1 / 0
    )
    user.press("Solve")
    assert str(user.layout.log) in user.messages[0] and "ZeroDivisionError" not in user.messages[0]
    assert "ZeroDivisionError" in user.layout.log.read_text() and capfd.readouterr().err == ""


def test_xlwings_is_kept_from_killing_other_excels_at_exit(against, monkeypatch):
    user, _ = against(None)
    disarmed = []
    monkeypatch.setitem(sys.modules, "xlwings._xlwindows", SimpleNamespace(cleanup="cleanup"))
    monkeypatch.setattr(atexit, "unregister", disarmed.append)
    user.press("Stop")
    assert disarmed == ["cleanup"] and "nothing is running" in user.status
