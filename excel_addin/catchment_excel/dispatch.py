"""The two short moments in which Python holds Excel: sending a request, and taking its outcome in."""

import json
import subprocess
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from catchment_excel.catalogue import AddinError, active_language, text
from catchment_excel.excel import kept_plans, reading, result_sheets, writing
from catchment_excel.excel.application import Book, Excel
from catchment_excel.files import write_new, write_whole
from catchment_excel.paths import Layout
from catchment_excel.run_folder import Outcome, Request, Run
from catchment_excel.service.background import start_python

QUICK_S = 1.5
"""An answer that comes within this time is taken in at once, which saves starting Python again."""


def send(excel: Excel, request: Request, results_too: Collection[str] = ()) -> None:
    book, body = None, b""
    if request.book_field:
        book = _still_open(excel.pressed_in())
        _mention_older_ribbon(excel)
        excel.show_status(text("status.reading"))
        sent = reading.read_input(excel, book, results_too)
        request, body = replace(request, book_name=book.name, digests=sent.digests), sent.body
    _start(excel, request, body, book)


def send_whole(excel: Excel, request: Request) -> None:
    """The workbook as a file, so that it comes back with the user's own sheets. Where Excel gives none, its cells."""
    book = _still_open(excel.pressed_in())
    if content := excel.saved_copy(book):
        _start(excel, replace(request, book_name=book.name), content, book)
    else:
        send(excel, request)


def _mention_older_ribbon(excel: Excel) -> None:
    """Once: it still works, and the user may have to wait for whoever installed it."""
    told = Layout.here().told_of_older_ribbon
    if not told.exists() and excel.has_older_ribbon():
        write_whole(told, b"")
        excel.tell(text("excel.older_ribbon"))


def _start(excel: Excel, request: Request, body: bytes, book: Book | None) -> None:
    layout = Layout.here()
    run = Run.create(layout.runs, replace(request, language=active_language()), body)
    excel.show_status(text("status.running", activity=text("status.sending"), seconds=0))
    runner = start_python(["-m", "catchment_excel.service.job_runner", str(run.folder)], layout.log)
    try:
        runner.wait(QUICK_S)
    except subprocess.TimeoutExpired:
        excel.watch(run, book)
    else:
        receive(excel, run, book)


def receive(excel: Excel, run: Run, book: Book | None) -> None:
    try:
        outcome = run.outcome()
        if outcome is None:
            raise AddinError("excel.run_lost", log=Layout.here().log)
        if outcome.kind == "answer":
            _take_answer(excel, run, book)
        elif outcome.needs_postcode_list and (again := _with_postcode_list(excel, run.request())):
            _start(excel, again, run.cells.read_bytes(), book)
        elif outcome.needs_baseline:
            _ask_baseline(excel, run, book, outcome.message)
        elif outcome.kind == "problems":
            _show_problems(excel, book, run.request(), outcome)
        elif outcome.kind == "given_up":
            excel.say(text("status.given_up"))
        else:
            excel.tell(outcome.message, "critical")
    finally:
        run.remove()


def _with_postcode_list(excel: Excel, request: Request) -> Request | None:
    """The same request, after the list has been got in the way that the user chooses. It is offered once per press."""
    answer = excel.choose(text("postcodes.offer")) if request.postcode_list is None else "cancel"
    if answer == "yes":
        return replace(request, postcode_list="")
    if answer == "no" and (path := excel.choose_postcode_list()):
        return replace(request, postcode_list=path)
    return None


def _ask_baseline(excel: Excel, run: Run, book: Book | None, why: str) -> None:
    """Solving replaces Assignments, so what is only there would be lost."""
    request, answer = run.request(), excel.choose(text("baseline.question", why=why))
    if baseline := {"yes": "result", "no": "current"}.get(answer or ""):
        _start(excel, replace(request, query=request.query | {"baseline": baseline}), run.cells.read_bytes(), book)
    else:
        excel.clear_status()


def _still_open(book: Book | None) -> Book:
    if book is None:
        raise AddinError("excel.closed")
    return book


def _take_answer(excel: Excel, run: Run, book: Book | None) -> None:
    request, answer = run.request(), run.answer.read_bytes()
    if request.phone == "withdraw":
        excel.tell(answer.decode())
        return
    if request.keep:
        excel.tell(text("kept.done", name=json.loads(answer)["name"]))
        return
    if request.then:
        excel.clear_status()
        if chosen := kept_plans.after_listing(excel, request.then, json.loads(answer)["plans"]):
            send(excel, chosen, results_too=result_sheets.PLAN if request.then == "compare" else ())
        return
    if request.title:
        _open_new(excel, request, answer, book)
        return
    book, grids = _still_open(book), json.loads(answer)
    excel.show_status(text("status.writing"))
    edited = reading.edited_since(excel, book, request.digests, grids.get("not_input", ()))
    if blocks := grids.get("writes"):
        if moved := {block["sheet"] for block in blocks}.intersection(edited):
            raise AddinError("excel.edited_before_adopting", sheet=min(moved))  # The cells are addressed by position.
        if request.route in ("adopt", "plans/restore") and not _confirmed(excel, grids):
            excel.say(text("status.not_adopted"))
            return
        writing.overwrite(excel, book, blocks)
    if "style" in request.query and (blocks := grids.get("style_writes")) and blocks[0]["sheet"] not in edited:
        writing.overwrite(excel, book, blocks)
    sheets = sorted(grids["sheets"], key=lambda sheet: result_sheets.plain_name(sheet["name"]) != request.show)
    writing.fill(excel, book, sheets, grids.get("run", ""))
    offer = request.route == "solve" and grids.get("style") == "shortest"
    _say(excel, book, text("status.offer_practical", headline=grids["headline"]) if offer else grids["headline"])
    if edited:
        excel.tell(text("excel.edited", sheets=", ".join(edited), count=len(edited)))
    elif "writes" in grids:
        excel.tell(grids["headline"])
    if doubts := grids.get("doubts"):
        excel.tell("\n\n".join([*doubts, grids["headline"]]))
    if (unfinished := grids.get("unfinished")) and unfinished["ended_by"] == "time_limit":
        _offer_more_time(excel, book, request, grids["headline"], unfinished["next_time_limit_s"])


def _offer_more_time(excel: Excel, book: Book, request: Request, headline: str, seconds: float | None) -> None:
    """The status bar is too brief for this, and plain lists have no Settings to raise the limit in."""
    if seconds is None:
        excel.tell(headline)
    elif excel.agrees(text("excel.more_time", headline=headline, seconds=f"{seconds:g}")):
        sent = reading.read_input(excel, book, result_sheets.PLAN if "baseline" in request.query else ())
        query = request.query | {"time_limit_s": f"{seconds:g}"}
        _start(excel, replace(request, query=query, digests=sent.digests), sent.body, book)


def _confirmed(excel: Excel, grids: dict[str, Any]) -> bool:
    """A service of release 1.0.0 sends no question."""
    question = grids.get("confirm") or {"text": text("excel.confirm_adopt"), "doubtful": False}
    return excel.agrees(question["text"], warn=question["doubtful"])


def _say(excel: Excel, book: Book, headline: str) -> None:
    """Someone who has gone on in another workbook is told which one it is about."""
    here = excel.in_front() == book.name
    excel.say(headline if here else text("status.in_other_workbook", book=book.name, headline=headline))


def _open_new(excel: Excel, request: Request, workbook: bytes, book: Book | None) -> None:
    if not workbook.startswith(b"PK"):
        raise AddinError("service.no_workbook")
    folder = Layout.here().documents
    title = text(f"file.{request.title}", book=request.book_name.rpartition(".")[0] or request.book_name)
    try:
        path = write_new(folder, title, workbook, excel.open_names())
    except OSError as error:
        raise AddinError("excel.unwritable", path=folder, reason=error.strerror) from error
    with excel.staying_put(book):
        excel.open(path)
    excel.say(text("status.saved", path=path))


def _show_problems(excel: Excel, book: Book | None, request: Request, outcome: Outcome) -> None:
    """On a sheet, with links. Problems in other files, or with no sheet to hold them, come in a message."""
    if outcome.grids and book and not request.files:
        try:
            writing.fill(excel, book, outcome.grids["sheets"])
        except AddinError:
            pass
        else:
            _say(excel, book, outcome.grids["headline"])
            if question := outcome.grids.get("question"):
                excel.tell(question)
            return
    excel.tell(text("excel.problems", problems=outcome.message), "critical")
