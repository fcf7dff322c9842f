"""What the schema drives: new columns and tables, and a second language."""

import io
import json
import shutil
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import openpyxl
import pytest

from catchment.example import example_region
from catchment.inputs import Upload, read_region, read_tables
from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.names import spellings
from catchment.inputs.region.fields import read_records, to_columns
from catchment.jobs.storage.codec import decode, encode
from catchment.model import catalogue
from catchment.model.arrays import Bools, Floats
from catchment.model.by_column import holds
from catchment.model.history import Moments
from catchment.model.notice import InputError
from catchment.model.region import Retailers
from catchment.model.schema import CAPACITY, RETAILER_ID, RETAILERS, SHELVES, Column, Table
from catchment.outputs.formats.workbooks import region_workbook
from catchment.outputs.region_tables import region_tables
from tests.inputs.sources import body, essence, places, town

# The names are borrowed from other tables, so that the catalogue has their words.
WIDER = replace(
    RETAILERS,
    columns=(*RETAILERS.columns, Column("locked", "yes_no"), SHELVES["surveyed_on"], Column("count", "whole")),
)
VISITS = Table("shelves", (RETAILER_ID, SHELVES["surveyed_on"], SHELVES["count"]))


@dataclass(frozen=True, eq=False)
class Wider(Retailers):
    locked: Bools = holds(WIDER["locked"])
    day: Moments = holds(WIDER["surveyed_on"])
    count: Floats = holds(WIDER["count"], empty=1)


@dataclass(frozen=True)
class Visit:
    retailer_id: str
    surveyed_on: date | None = None
    count: int = 2


def wider_shops():
    rows = [{"retailer_id": "A", "locked": "ja", "surveyed_on": "2026-03-01", "count": 4}, {"retailer_id": "B"}]
    return to_columns(read_tables({"retailers": rows}, [WIDER])["retailers"], Wider)


def new_columns(shops):
    return shops.locked.tolist(), shops.day.tolist(), shops.count.tolist()


def test_a_new_column_is_read_stored_and_written_back():
    shops = decode(encode(wider_shops()), Wider)
    assert new_columns(shops) == ([True, False], [date(2026, 3, 1), None], [4, 1])
    written = region_tables(replace(read_region(body(town())), retailers=shops))["retailers"]
    assert (written["locked"], written["surveyed_on"]) == ([True, None], [date(2026, 3, 1), None])


def test_a_result_stored_before_a_column_existed_has_it_empty_in_every_row():
    shops = decode(encode(read_region(body(town())).retailers), Wider)
    assert shops.closed.tolist() == [False, False, True, False]
    assert new_columns(shops) == ([False] * 4, [None] * 4, [1] * 4)


def test_an_added_shop_has_a_cell_in_every_column_and_the_original_stays():
    before = replace(wider_shops(), extra={"Note": ("a", "b")})
    shops = before.extended("C").changed(2, {"capacity_m3": 2.5, "name": "New", "locked": True, "count": None})
    assert new_columns(shops) == ([True, False, True], [date(2026, 3, 1), None, None], [4, 1, 1])
    assert (shops.ids, shops.names, shops.extra) == (("A", "B", "C"), ("", "", "New"), {"Note": ("a", "b", None)})
    np.testing.assert_equal([shops.typed_m3, shops.reserved_m3], [[np.nan, np.nan, 2.5], [0, 0, 0]])
    assert not before.changed(0, {"locked": False}).locked[0] and before.locked[0]


def test_records_take_defaults_and_refer_to_known_shops():
    rows = [{"retailer_id": "r1", "surveyed_on": "2026-03-01"}, {"retailer_id": "R9", "count": 5}]
    problems = ErrorCollector()
    visits = read_records(read_tables({"shelves": rows}, [VISITS])["shelves"], Visit, ["R1"], problems)
    assert visits == (Visit("R1", date(2026, 3, 1), 2), Visit("R9", None, 5)) and type(visits[1].count) is int
    with pytest.raises(InputError) as refused:
        problems.raise_errors()
    assert places(refused.value.errors) == {("unknown_retailer", "shelves[1].retailer_id")}


@pytest.fixture
def other_language(tmp_path, monkeypatch):
    """In place of Dutch: every label and sheet name spelt backwards, with a space that formulas must quote."""
    words = {
        key: f"Z {label[::-1]}"
        for key, label in catalogue.catalogue().items()
        if key.startswith(("field.", "sheet.")) and key.count(".") == 1
    }
    shutil.copytree(catalogue._MESSAGES / "en", tmp_path / "en")
    (tmp_path / "nl").mkdir()
    (tmp_path / "nl" / "schema.toml").write_text("".join(f'"{k}" = {json.dumps(w)}\n' for k, w in words.items()))
    monkeypatch.setattr(catalogue, "_MESSAGES", tmp_path)
    caches = (catalogue._load, catalogue.translations, spellings)
    for cached in caches:
        cached.cache_clear()
    yield "nl"
    for cached in caches:
        cached.cache_clear()


def test_a_workbook_in_one_language_is_read_in_any(other_language):
    region = example_region()
    with catalogue.use_language(other_language):
        assert (RETAILERS.sheet, CAPACITY.header) == ("Z sreliateR", "Z yticapaC (m³)")
        foreign = region_workbook(region)
    english = region_workbook(region)
    book = openpyxl.load_workbook(io.BytesIO(foreign))
    assert "'Z sevlehS'!$A$1" in book["Z sreliateR"]["K2"].value
    assert "Z yrammuS" in book.sheetnames and all(name.startswith("Z ") for name in book.sheetnames)

    expected = read_region(Upload(english, "town.xlsx"))
    for language, content in (("en", foreign), (other_language, english)):
        with catalogue.use_language(language):
            found = read_region(Upload(content, "town.xlsx"))
        assert found.settings.language != language
        found = replace(found, settings=replace(found.settings, language="en"))
        assert essence(found) == essence(expected) and found.notices == expected.notices == ()
