"""A second language needs only its folder. The one here is made up."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime

import numpy as np
import pytest

from catchment.model import catalogue
from catchment.model.catalogue import active_language, counted, format_date, format_number, text, use_language
from catchment.model.notice import notice

OTHER = """
"locale.decimal_mark" = ","
"locale.thousands_mark" = "."
"locale.date" = "%d-%m-%Y"
"locale.weekdays" = "d1 d2 d3 d4 d5 d6 d7"
"count.shop" = "{count} stores"
"count.shop.one" = "a store"
"line.enlarge" = "{shop}: {m3:,.1f}, {metres}."
"""


@pytest.fixture
def other(tmp_path, monkeypatch):
    shutil.copytree(catalogue._MESSAGES, tmp_path, dirs_exist_ok=True)
    (tmp_path / "xx").mkdir()
    (tmp_path / "xx/all.toml").write_text(OTHER)
    monkeypatch.setattr(catalogue, "_MESSAGES", tmp_path)
    return "xx"


def test_a_language_has_its_own_marks_and_leaves_users_text_alone(other):
    with use_language(other):
        assert text("line.enlarge", shop="No. 1,5", m3=np.float64(1234.56), metres=0.5) == "No. 1,5: 1.234,6, 0,5."
        assert format_number(0.955, ".1%") == "95,5%"
        assert format_date(date(2026, 11, 23)) == "23-11-2026"
        assert format_date(date(2026, 11, 23), "%A %B %%A") == "d1 November %A"


def test_english_figures_and_dates_are_pythons_own():
    day, moment = date(2026, 3, 1), datetime(2026, 3, 1, 9, 5)
    assert (format_date(day), format_date(moment)) == (str(day), str(moment))
    assert (format_number(1234.5, ",.2f"), text("forecast.day", day=day)) == ("1,234.50", "Sunday 1 March 2026")


def test_a_count_of_one_takes_the_singular(other):
    assert [counted(count, "shop") for count in (0, 1, 2)] == ["0 shops", "1 shop", "2 shops"]
    with use_language(other):
        assert [counted(count, "shop") for count in (1, 2)] == ["a store", "2 stores"]


def test_the_language_holds_only_in_its_block_and_its_thread(other):
    english = notice("empty_file")
    with ThreadPoolExecutor(1) as pool:
        pool.submit(active_language).result()
        with pytest.raises(ZeroDivisionError), use_language(other):
            assert (active_language(), pool.submit(active_language).result()) == (other, "en")
            assert notice("empty_file") == english
            raise ZeroDivisionError
    assert active_language() == "en"


def test_an_unknown_language_is_refused():
    with pytest.raises(ValueError, match="no catalogue"), use_language("xx"):
        pass
