"""What a sheet's looks say reaches the service as it does from a file."""

import json

import pytest

from catchment.inputs import read_region
from catchment_excel.excel import reading
from catchment_excel.excel.application import Excel
from tests.inputs.sources import assert_formatting_is_read, formatted


@pytest.fixture
def user(start_excel, tmp_path):
    user = start_excel(None)
    formatted()[1].save(tmp_path / "town.xlsx")
    user.app.books.open(tmp_path / "town.xlsx")
    return user


def sent(user):
    return json.loads(reading.read_input(Excel(user.app), user.app.books["town.xlsx"]).body)


def test_formatting_is_sent_with_the_cells(user):
    assert_formatting_is_read(read_region(sent(user)))


def test_an_add_in_without_the_macro_still_sends_the_cells(user, monkeypatch):
    run = user.engine.run
    monkeypatch.setattr(user.engine, "run", lambda macro, given: run(macro.replace("Formatting", "Unknown"), given))
    assert set(sent(user)) == {"sheets"}
