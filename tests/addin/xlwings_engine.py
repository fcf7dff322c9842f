"""An xlwings engine over pyOpenVBA's model of Excel, so that the add-in runs through the real xlwings API.

It answers as xlwings' Windows engine does. The model parses written text and scrambles writes over a filter, as
Excel does. It has no pictures, so those are kept here. `App.calls` counts what would cross to Excel's process.
"""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from unittest.mock import patch

from pyopenvba.interpreter import _values as vba
from xlwings import base_classes
from xlwings.utils import col_name, hex_to_rgb, rgb_to_int

COM_ERROR = -2146828288
"""COM hands an error cell over as this plus Excel's error number."""


def from_vba(value):
    if isinstance(value, str | bool):
        return value
    if isinstance(value, vba.VBAArray):
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        flat = [from_vba(item) for item in value.items]
        return [flat[row::height] for row in range(height)]
    if isinstance(value, vba.VBADate):
        return value.to_datetime()
    if isinstance(value, vba.VBAErrorValue):
        return COM_ERROR + value.number
    if isinstance(value, Decimal):
        return Decimal(value)
    if isinstance(value, int | float):
        return float(value)
    return None if value is vba.EMPTY else value


def to_vba(value):
    if isinstance(value, list):
        items = [to_vba(row[column]) for column in range(len(value[0])) for row in value]
        return vba.VBAArray([(1, len(value)), (1, len(value[0]))], items=items)
    if isinstance(value, datetime):
        return vba.VBADate.from_datetime(value)
    return float(value) if type(value) is int else value


class Remote:
    """An object in Excel. Each `get` and `set` is one call."""

    def __init__(self, app, xl):
        self.app, self.xl, self.api = app, xl, xl

    def get(self, name, *arguments, **named):
        self.app.calls += 1
        return self.xl.vba_get(name, arguments, named)

    def set(self, name, value):
        self.app.calls += 1
        self.xl.vba_set(name, to_vba(value))


def member(name, convert=lambda value: value):
    return property(lambda self: from_vba(self.get(name)), lambda self, value: self.set(name, convert(value)))


def colour(value):
    return rgb_to_int(hex_to_rgb(value))


class Engine:
    name, type = "model", "desktop"

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        classic_errors = {COM_ERROR + number for number in (2000, 2007, 2015, 2023, 2029, 2036, 2042)}
        return [[empty_as if cell in ("", None) or cell in classic_errors else cell for cell in row] for row in data]


class App(Remote):
    engine, pid = Engine(), 1
    screen_updating = member("ScreenUpdating")
    status_bar = member("StatusBar")

    def __init__(self, model):
        super().__init__(self, model.application)
        self.model, self.calls, self.largest_block = model, 0, 0
        self.alerts, self.answer, self.last_mode = [], "yes", None
        self.pictures = defaultdict(list)

    @property
    def books(self):
        return Books(self, self.get("Workbooks"))

    def run(self, macro, arguments):
        return from_vba(self.get("Run", macro, *map(to_vba, arguments)))

    def alert(self, prompt, title, buttons, mode, callback):
        self.alerts.append(prompt)
        self.last_mode = mode
        return self.answer


class Collection(Remote):
    def __call__(self, key):
        return self.wrap(self.get("Item", key))

    def __len__(self):
        return int(self.get("Count"))

    def __iter__(self):
        return (self(index + 1) for index in range(len(self)))


class Books(Collection):
    def wrap(self, xl):
        return Book(self.app, xl)

    def __call__(self, key):
        if isinstance(key, str) and key.lower() not in [book.name.lower() for book in self.xl.books]:
            raise KeyError(key)
        return super().__call__(key)

    @property
    def active(self):
        return self.wrap(self.app.get("ActiveWorkbook"))

    def open(self, fullname, *options):
        """The file's formulas become their stored values: the model would scan them all for each cell written."""
        book = self.get("Open", fullname)
        for cell in (cell for sheet in book.sheets_ for cell in sheet.cells_.values()):
            cell.formula = ""
        return self.wrap(book)


class Book(Remote):
    name = member("Name")

    @property
    def fullname(self):
        raise AssertionError("xlwings fails to work out the full name of a workbook on SharePoint")

    @property
    def sheets(self):
        return Sheets(self.app, self.get("Worksheets"))

    @property
    def names(self):
        return Names(self.app, self.get("Names"))


class Name(Remote):
    name, refers_to = member("Name"), member("RefersTo")

    def delete(self):
        self.get("Delete")


class Names(Collection):
    def wrap(self, xl):
        return Name(self.app, xl)

    def snapshot(self):
        return [(name.name, name) for name in self]

    def add(self, name, refers_to):
        return self.wrap(self.get("Add", name, refers_to))


class Sheets(Collection):
    def wrap(self, xl):
        return Sheet(self.app, xl)

    @property
    def active(self):
        return self.wrap(self.xl.vba_get("Parent").vba_get("ActiveSheet"))

    def add(self, before, after, name):
        sheet = self.wrap(self.get("Add", After=after.xl))
        sheet.name = name
        return sheet


class Sheet(Remote):
    name, visible = member("Name"), member("Visible")

    @property
    def book(self):
        return Book(self.app, self.get("Parent"))

    @property
    def names(self):
        return Names(self.app, self.get("Names"))

    @property
    def used_range(self):
        return self.range(self.get("UsedRange").vba_get("Address"))

    @property
    def pictures(self):
        return Pictures(self)

    def range(self, first, last=None):
        if isinstance(first, str):
            return Range(self, self.get("Range", first))
        corners = [(cell.row, cell.column) if isinstance(cell, Range) else cell for cell in (first, last or first)]
        if len(first if isinstance(first, tuple) else ()) == 4:
            corners = [first[:2], (first[0] + first[2] - 1, first[1] + first[3] - 1)]
        return self.range(":".join(f"{col_name(column)}{row}" for row, column in corners))

    def clear_contents(self):
        self.get("Cells").vba_get("ClearContents")

    def copy(self, before, after):
        """The model copies no drawings, validation or conditional colours, so it is shown a sheet without them."""
        with patch.multiple(self.xl, shapes_=[], validations=[], part_name=""):
            self.get("Copy", After=after.xl)
        copy = self.book.sheets(int(after.get("Index")) + 1)
        for picture in self.pictures:
            copy.pictures.all.append(Picture(copy, picture.content, picture.cell, picture.name))


class Font(Remote):
    bold, size, color = member("Bold"), member("Size"), member("Color", colour)


class Range(Remote):
    max_cells_per_read = base_classes.DEFAULT_MAX_CELLS_PER_READ
    max_cells_per_write = base_classes.DEFAULT_MAX_CELLS_PER_WRITE
    address, formula = member("Address"), member("Formula")
    wrap_text, column_width = member("WrapText"), member("ColumnWidth")
    color = property(fset=lambda self, value: Remote(self.app, self.get("Interior")).set("Color", colour(value)))

    def __init__(self, sheet, xl):
        super().__init__(sheet.app, xl)
        self.sheet = sheet
        self.row, self.column = int(xl.vba_get("Row")), int(xl.vba_get("Column"))
        self.shape = tuple(int(xl.vba_get(lines).vba_get("Count")) for lines in ("Rows", "Columns"))

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def clear_contents(self):
        self.get("ClearContents")

    @property
    def number_format(self):
        return self.get("NumberFormat")

    @number_format.setter
    def number_format(self, code):
        """From outside, a Dutch Excel takes a point for the thousands mark."""
        is_dutch = self.app.xl.computer.language_id & 1023 == 19
        self.set("NumberFormat", code.translate(str.maketrans(".,", ",.")) if is_dutch else code)

    @property
    def font(self):
        return Font(self.app, self.get("Font"))

    @property
    def raw_value(self):
        self.app.largest_block = max(self.app.largest_block, len(self))
        return from_vba(self.get("Value"))

    @raw_value.setter
    def raw_value(self, value):
        self.app.largest_block = max(self.app.largest_block, len(self))
        self.set("Value", value)


class Picture:
    def __init__(self, parent, content, cell, name="Picture"):
        self.parent, self.content, self.cell, self.name = parent, content, cell, name

    def delete(self):
        self.parent.pictures.all.remove(self)


class Pictures:
    def __init__(self, sheet):
        sheet.app.calls += 1
        self.parent, self.all = sheet, sheet.app.pictures[sheet.xl]

    def __iter__(self):
        return iter(list(self.all))

    def __contains__(self, name):
        return any(picture.name == name for picture in self.all)

    def __call__(self, name):
        return next(picture for picture in self.all if picture.name == name)

    def add(self, filename, link_to_file, save_with_document, left, top, width, height, anchor):
        self.all.append(Picture(self.parent, Path(filename).read_bytes(), anchor.address))
        return self.all[-1]
