"""The two short moments in which Python holds Excel: sending an order off, and taking its outcome in."""

import json
import subprocess
from collections.abc import Collection
from dataclasses import replace

import xlwings as xw

from catchment_excel.excel import reading, writing
from catchment_excel.excel.application import Excel
from catchment_excel.files import write_new
from catchment_excel.paths import Layout
from catchment_excel.run_folder import Order, Outcome, Run
from catchment_excel.service.background import start_python
from catchment_excel.wording import Trouble, text

QUICK_S = 1.5
"""An answer that comes within this time is taken in at once, which saves starting Python again."""


def send(excel: Excel, order: Order, results_too: Collection[str] = ()) -> None:
    layout, book, body = Layout.here(), None, b""
    if order.book_field:
        book = _still_open(excel.pressed_in())
        excel.app.status_bar = text("status.reading")
        sent = reading.gather(excel, book, results_too)
        order, body = replace(order, book_name=book.name, digests=sent.digests), sent.body
    run = Run.create(layout.runs, order, body)
    excel.app.status_bar = text("status.running", activity=text("status.sending"), seconds=0)
    courier = start_python(["-m", "catchment_excel.service.job_runner", str(run.folder)], layout.log)
    try:
        courier.wait(QUICK_S)
    except subprocess.TimeoutExpired:
        excel.watch(run, book)
    else:
        receive(excel, run, book)


def receive(excel: Excel, run: Run, book: xw.Book | None) -> None:
    try:
        outcome = run.outcome()
        if outcome is None:
            raise Trouble("excel.run_lost", log=Layout.here().log)
        if outcome.kind == "answer":
            _take_answer(excel, run, book)
        elif outcome.kind == "problems":
            _show_problems(excel, book, run.order(), outcome)
        elif outcome.kind == "given_up":
            excel.say(text("status.given_up"))
        else:
            excel.tell(outcome.message, "critical")
    finally:
        run.remove()


def _still_open(book: xw.Book | None) -> xw.Book:
    if book is None:
        raise Trouble("excel.closed")
    return book


def _take_answer(excel: Excel, run: Run, book: xw.Book | None) -> None:
    order, answer = run.order(), run.answer.read_bytes()
    if order.title:
        _open_new(excel, order, answer)
        return
    book, grids = _still_open(book), json.loads(answer)
    excel.app.status_bar = text("status.writing")
    edited = reading.edited_since(excel, book, order.digests)
    if blocks := grids.get("writes"):
        if moved := {block["sheet"] for block in blocks}.intersection(edited):
            raise Trouble("excel.edited_before_adopting", sheet=min(moved))  # The cells are addressed by position.
        writing.overwrite(excel, book, blocks)
    pages = sorted(grids["sheets"], key=lambda page: page["name"] != order.show)
    writing.fill(excel, book, pages)
    excel.say(grids["headline"])
    if edited:
        excel.tell(text("excel.edited", sheets=", ".join(edited)))
    elif "writes" in grids:
        excel.tell(grids["headline"])


def _open_new(excel: Excel, order: Order, workbook: bytes) -> None:
    if not workbook.startswith(b"PK"):
        raise Trouble("service.no_workbook")
    folder = Layout.here().documents
    title = text(f"file.{order.title}", book=order.book_name.rpartition(".")[0] or order.book_name)
    try:
        path = write_new(folder, title, workbook, {book.name for book in excel.app.books})
    except OSError as error:
        raise Trouble("excel.unwritable", path=folder, reason=error.strerror) from error
    excel.app.books.open(path)
    excel.say(text("status.saved", path=path))


def _show_problems(excel: Excel, book: xw.Book | None, order: Order, outcome: Outcome) -> None:
    """On a sheet, with links. Problems in other files, or with no sheet to hold them, come in a message."""
    if outcome.grids and book and not order.files:
        try:
            writing.fill(excel, book, outcome.grids["sheets"])
        except Trouble:
            pass
        else:
            excel.say(outcome.grids["headline"])
            return
    excel.tell(text("excel.problems", problems=outcome.message), "critical")
