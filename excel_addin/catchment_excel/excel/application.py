"""The Excel that started this process, and the add-in's VBA in it."""

import atexit
import logging
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlwings as xw

from catchment_excel.run_folder import Run

Book = xw.Book
_TITLE = "Catchment"
_SAME_EVERYWHERE = re.compile(r"[0#@%+;-]+")
"""Number formats that have no decimal mark, no thousands mark and no letters."""


class Excel:
    def __init__(self, app: xw.App) -> None:
        self.app = app

    @classmethod
    def calling(cls) -> "Excel":
        """The caller is the add-in itself, which macOS does not list among the workbooks."""
        _disarm_xlwings()
        return cls((sys.platform == "darwin" and xw.apps.active) or xw.Book.caller().app)

    def _vba(self, name: str, *arguments: object) -> Any:
        return self.app.macro(f"Catchment{name}")(*arguments)

    def _text(self, name: str, *arguments: object) -> str:
        """macOS may hand an empty string over as a missing value."""
        answer = self._vba(name, *arguments)
        return answer if isinstance(answer, str) else ""

    def _book(self, name: str) -> xw.Book | None:
        return self.app.books[name] if name else None

    def language(self) -> str:
        """The one that the user switched to, or else Excel's own. An older ribbon lacks the macro, and is English."""
        with suppress(Exception):
            return self._text("Language")
        return ""

    def has_older_ribbon(self) -> bool:
        """An upgrade of this package leaves the installed file, and that of release 1.0.0 lacks this macro."""
        with suppress(Exception):
            return not self._text("Language")
        return True

    def show_language(self, language: str) -> None:
        """Only a ribbon that has the switch comes here."""
        self._vba("ShowLanguage", language)

    def pressed_in(self) -> xw.Book | None:
        """The workbook that was in front when the button was pressed."""
        return self._book(self._text("PressedIn"))

    def chosen_files(self) -> list[str]:
        return [path for path in self._text("ChosenFiles").splitlines() if path]

    def selected_rows(self) -> str:
        return self._text("SelectedRows")

    def saved_copy(self, book: xw.Book) -> bytes | None:
        """The workbook as it is now, saved or not. None for other kinds of file, and where Excel may not write."""
        if (ending := Path(book.name).suffix.lower()) not in (".xlsx", ".xlsm"):
            return None
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder, suppress(Exception):
            copy = Path(folder, f"copy{ending}")
            self._vba("SaveCopy", book.name, str(copy))
            content = copy.read_bytes()
            return content if content.startswith(b"PK") else None  # a workbook with a password is no zip
        return None

    def watch(self, run: Run, book: xw.Book | None) -> None:
        """Leave the run to the timer, which calls `buttons.finish` once it has ended."""
        self._vba("Watch", str(run.folder), book.name if book else "")

    def running(self) -> Run | None:
        folder = self._text("Running")
        return Run(Path(folder)) if folder else None

    def ended(self) -> tuple[Run, xw.Book | None]:
        """The run that the timer has handed back, and its workbook if that is still open."""
        return Run(Path(self._text("Ended"))), self._book(self._text("EndedIn"))

    def open_names(self) -> set[str]:
        return {book.name for book in self.app.books}

    def open(self, path: Path) -> None:
        self.app.books.open(path)

    def show_status(self, status: str) -> None:
        self.app.status_bar = status

    def clear_status(self) -> None:
        self.app.status_bar = False

    def say(self, headline: str) -> None:
        self._vba("Say", headline)

    def tell(self, message: str, mode: str = "info") -> None:
        self.clear_status()
        self.app.alert(message, _TITLE, mode=mode)

    def agrees(self, question: str, *, warn: bool = False) -> bool:
        return self.app.alert(question, _TITLE, "yes_no", "critical" if warn else "info") == "yes"

    def ask(self, question: str, suggested: str = "") -> str:
        """What the user types, or nothing on Cancel."""
        return self._text("Ask", question, suggested).strip()

    def user_name(self) -> str:
        return self._text("UserName")

    def choose(self, question: str) -> str | None:
        """`yes`, `no` or `cancel`."""
        return self.app.alert(question, _TITLE, "yes_no_cancel", "info")

    def choose_postcode_list(self) -> str:
        """The path of the file that the user picks, or nothing."""
        with suppress(Exception):  # An older ribbon lacks the macro.
            return self._text("ChoosePostcodeList").strip()
        return ""

    def has_sheet(self, book: xw.Book, name: str) -> bool:
        return bool(self._vba("HasSheet", book.name, name))

    def is_protected(self, book: xw.Book, sheet_name: str = "") -> bool:
        return bool(self._vba("IsProtected", book.name, sheet_name))

    def show_all_rows(self, sheet: xw.Sheet) -> None:
        self._vba("ShowAllRows", sheet.book.name, sheet.name)

    def show(self, sheet: xw.Sheet) -> None:
        self._vba("Show", sheet.book.name, sheet.name)

    def in_front(self) -> str:
        """The name of the workbook that the user is working in."""
        return str(self.app.books.active.name)

    @contextmanager
    def staying_put(self, book: xw.Book | None) -> Iterator[bool]:
        """Whether the user has left `book` for another workbook. Adding a sheet or opening a file must not end that."""
        front = self.in_front() if book else ""
        elsewhere = book is not None and front != book.name
        try:
            yield elsewhere
        finally:
            if elsewhere and self.in_front() != front:
                with suppress(Exception):  # A chart sheet cannot be shown this way.
                    self._vba("Show", front, self.app.books[front].sheets.active.name)

    def set_number_format(self, area: xw.Range, number_format: str) -> None:
        """From Python, Excel reads a format in the user's language: in Dutch, `0.00` would show 1.85 as 002.

        An older ribbon lacks the macro. Its cells stay General, which shows every number rightly.
        """
        try:
            self._vba("SetNumberFormat", area.sheet.book.name, area.sheet.name, area.address, number_format)
        except Exception:
            if _SAME_EVERYWHERE.fullmatch(number_format):
                area.number_format = number_format

    def set_filter(self, sheet: xw.Sheet, cells: str) -> None:
        """An older ribbon lacks the macro, and only keeps the filter buttons that are there."""
        with suppress(Exception):
            self._vba("SetFilter", sheet.book.name, sheet.name, cells)

    def freeze_rows(self, sheet: xw.Sheet, count: int) -> None:
        self._vba("FreezeRows", sheet.book.name, sheet.name, count)

    def offer_choices(self, sheet: xw.Sheet, cells: str, choices: str) -> None:
        """A drop-down. An older ribbon lacks the macro, and its user copies a choice from the sheet."""
        with suppress(Exception):
            self._vba("OfferChoices", sheet.book.name, sheet.name, cells, choices)

    def is_blank(self, area: xw.Range) -> bool:
        return not self._vba("CountFilled", area.sheet.book.name, area.sheet.name, area.address)

    def error_cells(self, area: xw.Range) -> list[list[int]]:
        """Row, column and Excel's error number, for an area that starts at A1."""
        found = self._text("ErrorCells", area.sheet.book.name, area.sheet.name, area.address)
        return [[int(number) for number in cell.split(",")] for cell in found.split()]

    def formatting(self, sheet: xw.Sheet, height: int, width: int) -> str:
        """Nothing from an add-in that was installed before it had this macro."""
        try:
            return self._text("Formatting", sheet.book.name, sheet.name, height, width)
        except Exception as error:  # each platform has its own error for an unknown macro
            logging.getLogger(__package__).warning("Formatting was not read; run install again (%r)", error)
            return ""


def _disarm_xlwings() -> None:
    """At exit, xlwings wipes the status bar on macOS, and on Windows kills every Excel that has no workbook window."""
    for name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if name in sys.modules:
            atexit.unregister(sys.modules[name].cleanup)
