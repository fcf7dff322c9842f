"""Someone who has a workbook open in the stand-in for Excel, with the pane beside it."""

import json
from base64 import b64decode
from datetime import datetime
from io import BytesIO
from pathlib import Path

import openpyxl
from openpyxl.utils.datetime import to_excel
from playwright.sync_api import expect

from catchment.web.routes.pane import OFFICE_JS
from tests.page.page_driver import Visitor

STAND_IN = "".join((Path(__file__).parent / name).read_text("utf-8") for name in ("workbook_model.js", "office.js"))


def _cell(cell, stored, epoch):
    value = to_excel(stored.value, epoch) if isinstance(stored.value, datetime) else stored.value
    found = {
        "error" if stored.data_type == "e" else "value": value,
        "formula": cell.value if cell.data_type == "f" else None,
        "format": cell.number_format,
        "struck": cell.font.strike,
    }
    return {key: each for key, each in found.items() if each is not None}


def _names(owner):
    return {name: f"={defined.attr_text}" for name, defined in owner.defined_names.items()}


def _sheet(sheet, stored):
    epoch = sheet.parent.epoch
    return {
        "name": sheet.title,
        "visibility": sheet.sheet_state.capitalize(),
        "names": _names(sheet),
        "filter": sheet.auto_filter.ref,
        "merged": [str(area) for area in sheet.merged_cells.ranges],
        "hiddenRows": [row - 1 for row, looks in sheet.row_dimensions.items() if looks.hidden],
        "columnFormats": {
            column - 1: looks.number_format
            for looks in sheet.column_dimensions.values()
            for column in range(looks.min, min(looks.max, 60) + 1)
        },
        "cells": {f"{r - 1},{c - 1}": _cell(cell, stored.cell(r, c), epoch) for (r, c), cell in sheet._cells.items()},
    }


def opened(path):
    book, stored = (openpyxl.load_workbook(path, data_only=only) for only in (False, True))
    sheets = [_sheet(sheet, stored[sheet.title]) for sheet in book]
    return {"name": path.name, "names": _names(book), "date1904": book.epoch.year == 1904, "sheets": sheets}


class PaneUser(Visitor):
    """The request for Microsoft's office.js is answered here, so it never leaves the browser."""

    def __init__(self, page, url, path, **excel):
        self.page, self.folder, self.faults, self.outside = page, path.parent, [], []
        page.route(lambda address: not address.startswith((url + "/", "blob:")), self._refuse)
        page.route(OFFICE_JS, lambda route: route.fulfill(body=STAND_IN, content_type="text/javascript; charset=utf-8"))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", self._note)
        page.add_init_script(f"window.givenWorkbook = {json.dumps(opened(path) | excel)}")
        page.goto(f"{url}/excel/pane")
        expect(page.locator("#pane")).to_be_visible()

    def click(self, name):
        self.page.evaluate("() => document.querySelectorAll('details').forEach((each) => (each.open = true))")
        self.button(name).click()

    def press(self, name):
        self.click(name)
        self.idle()

    def succeed(self, name):
        self.press(name)
        assert self.page.locator("#problems").is_hidden(), self.text("#problems")

    def adopt(self, answer="Yes", meanwhile=lambda: None):
        """Gives the question that was asked."""
        self.click("Adopt plan")
        expect(self.page.locator("#confirm[open], #problems:not([hidden])")).to_be_visible()
        assert self.page.locator("#problems").is_hidden(), self.text("#problems")
        question = self.text("#confirm-text")
        meanwhile()
        self.press(answer)
        return question

    def excel(self, script, *given):
        """Runs a script on the workbook, in which `given` holds the arguments."""
        return self.page.evaluate(f"(given) => {script}", list(given))

    def type(self, sheet, address, text):
        self.excel("excel.type(...given)", sheet, address, text)

    def select(self, sheet, *addresses):
        self.excel("excel.select(...given)", sheet, *addresses)

    @property
    def front(self):
        return self.excel("excel.active.name")

    def sheets(self):
        return self.excel("Object.fromEntries(excel.sheets.map((sheet) => [sheet.name, sheet.rows()]))")

    def column(self, sheet, header):
        headers, *rows = self.excel("excel.sheet(given[0]).rows()", sheet)
        return [row[headers.index(header)] for row in rows]

    def new_workbook(self):
        return openpyxl.load_workbook(BytesIO(b64decode(self.excel("excel.opened.pop()"))))
