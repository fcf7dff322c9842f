"""The pane and the xlwings add-in send the same, and leave the same cells, for the same workbook."""

import re
from datetime import datetime
from itertools import zip_longest

import openpyxl
from openpyxl.styles import Font

from tests.addin.conftest import home, start_excel  # noqa: F401
from tests.pane.conftest import KEY

PRESSES = ("Solve", "Keep a copy", "Adopt plan", "Score current plan", "Compare scenarios")
CLOCKED = re.compile(r"second|\btime\b|\(s\)|made", re.IGNORECASE)


def comparable(rows):
    """Without the blanks, and without what is read from a clock."""
    rows = [{at: cell for at, cell in enumerate(row) if cell not in (None, "")} for row in rows]
    left = min((at for row in rows for at in row), default=0)
    rows = [{at - left: cell for at, cell in row.items()} for row in rows if row]
    timed = {at for row in rows for at, cell in row.items() if at and re.fullmatch(r"Seconds|Time \(s\)", str(cell))}
    return [
        {at: cell for at, cell in row.items() if at not in timed and not isinstance(cell, datetime)}
        for row in rows
        if row is rows[0] or not CLOCKED.search(str(row.get(0)))
    ]


def test_both_leave_the_same_cells(open_pane, start_excel, service, book, tmp_path):  # noqa: F811
    marked = openpyxl.load_workbook(book, data_only=True)
    for cell in marked["Retailers"][4]:
        cell.font = Font(strike=True)
    marked["Retailers"].row_dimensions[3].hidden = True
    del marked["Loads"]
    marked.create_sheet("Loads")["A1"] = "My own"
    marked.save(path := tmp_path / "both.xlsx")
    pane, ribbon = open_pane(path), start_excel(service.url, KEY)
    ribbon.open(path)
    differences = []
    for label in PRESSES:
        ribbon.press(label)
        pane.adopt() if label == "Adopt plan" else pane.succeed(label)
        ours = {name: comparable(rows) for name, rows in pane.sheets().items()}
        theirs = {sheet.name: comparable(ribbon.rows(sheet.name)) for sheet in ribbon.front.sheets}
        differences += [(label, *pair) for pair in zip_longest(ours, theirs) if pair[0] != pair[1]]
        pairs = [(name, *pair) for name in ours for pair in zip_longest(ours[name], theirs.get(name, []))]
        differences += [(label, name, one, other) for name, one, other in pairs if one != other]
    assert not differences, "\n".join(map(str, differences))
    assert re.search("struck|crossed", str(ours["Warnings"])) and "Loads (Catchment)" in ours
