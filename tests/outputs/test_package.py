"""The rules of the file format that real Excel insists on."""

import re
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from catchment import template
from catchment.outputs import render
from catchment.outputs.xlsx.sheet import Block, Cell, Field, Sheet
from catchment.outputs.xlsx.writer import write_workbook
from tests.outputs.package_rules import assert_valid
from tests.outputs.reports import full_report
from tests.outputs.spreadsheets import opened, values


def parts(content):
    with ZipFile(BytesIO(content)) as package:
        assert len(set(package.namelist())) == len(package.namelist())
        return {name: ElementTree.fromstring(package.read(name)) for name in package.namelist() if ".png" not in name}


def one_column(cells):
    return Sheet("Data", (Block((Field("Header", cells),)),))


@pytest.fixture(scope="module", params=["template", "result"])
def content(request):
    return template() if request.param == "template" else render(full_report(), "xlsx").content


@pytest.fixture(scope="module")
def package(content):
    return parts(content)


def worksheets(package):
    return [root for name, root in package.items() if name.startswith("xl/worksheets/sheet")]


def test_every_declared_part_exists(package):
    declared = [entry.get("PartName")[1:] for entry in package["[Content_Types].xml"] if entry.get("PartName")]
    assert len(set(declared)) == len(declared) and set(declared) <= package.keys()
    targets = [entry.get("Target") for entry in package["xl/_rels/workbook.xml.rels"]]
    assert "xl/sharedStrings.xml" in declared and targets.count("sharedStrings.xml") == 1


def test_elements_and_cells_are_in_order_and_point_at_what_exists(content):
    assert_valid(content)


def test_validation_keeps_to_excels_lengths_and_no_help_is_cut(package):
    rules = [rule for sheet in worksheets(package) for rule in sheet.findall(".//{*}dataValidation")]
    assert len(rules) > 100
    for rule in rules:
        for name, longest in {"prompt": 255, "error": 225}.items():
            assert len(rule.get(name, "")) <= longest
        assert rule.get("prompt", ".").endswith(".") and rule.get("error", ".").endswith(".")


@settings(max_examples=25)
@given(st.lists(st.text(st.characters(codec="utf-8"), min_size=1), min_size=1, max_size=30))
@example(["_x0041_", "_x005F_x0041_", "_x0041\x01", "a\x00\x0b\r\n", " 007 ", "<&]]>", "\uffff", "=1+1", "#N/A"])
def test_any_text_is_stored_as_it_is(texts):
    """Decoded as the standard says, since spreadsheet libraries each undo only some of the escapes."""
    stored = [item[0].text for item in parts(write_workbook([one_column(texts)]))["xl/sharedStrings.xml"]]
    decoded = {re.sub(r"_x([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)), text) for text in stored}
    assert decoded == {"Header", *texts}


def test_text_too_long_for_a_cell_ends_in_an_ellipsis():
    (_, (stored,)) = values(write_workbook([one_column(["ab" + "😀" * 20_000])]))["Data"]
    assert stored.endswith("😀…") and len(stored.encode("utf-16-le")) <= 2 * 32_767


def test_numbers_are_exact_across_the_pieces_that_a_sheet_is_written_in():
    numbers = np.random.default_rng(0).normal(size=45_000) * np.logspace(-12, 18, 45_000)
    numbers[[0, 19_999, 30_000]] = np.nan, np.inf, np.nan
    sheet = Sheet("Data", (Block((Field("N", numbers), Field("Short", [1, 2])), row=3),), (Cell(1, 2, "Title"),))
    rows = values(write_workbook([sheet]))["Data"]
    assert [row[0] for row in rows[3:]] == [n if np.isfinite(n) else None for n in numbers]
    assert [row[1] for row in rows[:6]] == ["Title", None, "Short", 1, 2, None]


def test_rows_that_a_sheet_has_no_room_for_go_on_in_the_next():
    assert [page.name for page in one_column(range(1_048_575)).paged()] == ["Data"]
    assert [page.size[0] for page in one_column(range(1_048_576)).paged()] == [1_048_576, 2]
    book = opened(write_workbook(one_column(list(range(7))).paged(last_row=4)))
    assert {sheet.title: [cell.value for cell in sheet["A"]] for sheet in book} == {
        "Data": ["Header", 0, 1, 2],
        "Data 2": ["Header", 3, 4, 5],
        "Data 3": ["Header", 6],
    }
