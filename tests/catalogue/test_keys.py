"""The catalogues of the service and the add-in, against the code that uses them."""

import re
import tomllib
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from catchment.operations.table import job_operations
from tests.catalogue.scanner import browser_source, placeholder_source, python_sources
from tests.catalogue.usage import missing, unused
from tests.support.reference import ROOT

SERVICE, ADDIN = ROOT / "service/catchment", ROOT / "excel_addin/catchment_excel"
FOLDERS = {"service": SERVICE / "model/messages", "addin": ADDIN / "messages"}
NEVER_ASKED = {
    "outside_the_netherlands.y",
    "outside_the_netherlands.postcode",
    "page.operation.template",
    "field.width_cm.help",
    "column.capacity_m3",
    "handover.map.all",
    "problem.forbidden",
    "column.retailers_in_use",
}
"""Keys that a list in the code seems to imply, although no run can compose them."""
RELEASED_NAMES = re.compile(
    r"\{[^}]*\}|Retailers|Retailer ID|(Current|Nearest) retailer|retailer_\w+|\w+_retailers?|retailers\.csv"
    r"|--retailers?|such as retailers and postcodes"
)
"""Placeholders, and the sheets, headers, fields, files and flags that were released with the word."""

each_catalogue = pytest.mark.parametrize("product", FOLDERS)


def entries(folder):
    return [entry for file in folder.glob("*.toml") for entry in tomllib.loads(file.read_text("utf-8")).items()]


def english(product):
    return dict(entries(FOLDERS[product] / "en"))


@cache
def sources(product):
    if product == "addin":
        return [*python_sources(ADDIN), *map(placeholder_source, (ADDIN / "xlam").iterdir())]
    browser = [path for path in (SERVICE / "web").rglob("*") if path.suffix in (".js", ".ts", ".html")]
    return [*python_sources(SERVICE), *(browser_source(path, "page.") for path in browser)]


@each_catalogue
def test_no_key_stands_in_two_files_and_no_language_has_keys_of_its_own(product):
    for folder in filter(Path.is_dir, FOLDERS[product].iterdir()):
        counts = Counter(key for key, _ in entries(folder))
        assert [key for key, count in counts.items() if count > 1] == [], f"Keep one of each in {folder}."
        assert {key.removesuffix(".one") for key in counts} - english(product).keys() == set(), "Add these in English."


@each_catalogue
def test_every_key_is_used(product):
    assert unused(set(english(product)), sources(product)) == set(), (
        'No code asks for these keys. Delete them, or write them whole or as f"family.{word}" with each word as a '
        "string or a field somewhere in the package."
    )


@each_catalogue
def test_every_used_key_exists(product):
    found = missing(set(english(product)), sources(product))
    assert {key: path.name for key, path in found.items() if key not in NEVER_ASKED} == {}, (
        f"Add these keys to a file in {FOLDERS[product] / 'en'}. A * is a part that is filled in at run time. "
        "If the code can never ask for one, add it to NEVER_ASKED."
    )


def test_the_page_can_name_every_operation():
    assert {f"page.operation.{job.name}" for job in job_operations()} - english("service").keys() == set()


@pytest.mark.parametrize(
    "key",
    ["reason.locked", "change.make_room", "column.free_m3", "empty_file", "page.column.started", "page.tab.moves"],
)
def test_a_lost_key_is_noticed_however_it_is_composed(key):
    assert key in missing(english("service").keys() - {key}, sources("service"))


def test_a_stale_key_is_noticed_also_in_a_composed_family():
    stale = {"reason.outdated", "column.outdated", "page.view.outdated", "outdated", "outdated.more", "outdated.one"}
    assert unused(english("service").keys() | stale, sources("service")) >= stale


@each_catalogue
def test_people_read_shop(product):
    said = {key: RELEASED_NAMES.sub("", words) for key, words in english(product).items()}
    assert [key for key, words in said.items() if "retailer" in words.lower()] == [], 'Say "shop" in these.'
