"""The Dutch catalogues against the English ones, and what the page may say in either."""

import re
import tomllib
from string import Formatter

import pytest

from catchment.model.language import LANGUAGES
from catchment_excel.catalogue import LANGUAGES as ADDIN_LANGUAGES
from tests.catalogue.test_keys import FOLDERS, each_catalogue, entries
from tests.support.reference import ROOT

NOT_ON_THE_PAGE = re.compile(
    r"(cli|command|option|openapi|saving|picture|search|column)\..*|history\.usage|(template|form)\.exists"
    r"|start\.(address|listening|ready|key_needed)"
)
"""Said only by the command, the API's document, or a sheet."""
JARGON = re.compile(r"\b(alpha|alfa|beta|bèta|JSON[ -](key|sleutel)|LP)\b", re.IGNORECASE)
COMMAND = re.compile(r"(?<![\w-])--[a-z]|\bpip |catchment(-excel| (postcodes|solve|serve|template|survey))")


def words(product, language):
    return dict(entries(FOLDERS[product] / language))


def placeholders(message):
    return {(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(message) if name is not None}


@each_catalogue
def test_both_languages_have_the_same_keys_in_the_same_files(product):
    def keys(language):
        files = (FOLDERS[product] / language).glob("*.toml")
        return {(file.name, key) for file in files for key in tomllib.loads(file.read_text("utf-8"))}

    assert keys("en") ^ keys("nl") == set()
    folders = sorted(folder.name for folder in FOLDERS[product].iterdir() if folder.is_dir())
    assert tuple(folders) == LANGUAGES == ADDIN_LANGUAGES


@each_catalogue
def test_both_languages_have_the_same_placeholders_and_parts(product):
    english, dutch = words(product, "en"), words(product, "nl")

    def shape(key, message):
        found = placeholders(message)
        return {name for name, *_ in found} if key.startswith("locale.") else found, message.count(" | ")

    assert [key for key in english.keys() & dutch.keys() if shape(key, english[key]) != shape(key, dutch[key])] == []


@each_catalogue
def test_no_sentence_is_left_in_english(product):
    english = words(product, "en")
    assert [key for key, said in words(product, "nl").items() if said == english.get(key) and " the " in said] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_page_names_no_command_and_no_jargon(language):
    said = {key: re.sub(r"\{[^}]*\}", "", message) for key, message in words("service", language).items()}
    shown = {key: message for key, message in said.items() if not NOT_ON_THE_PAGE.fullmatch(key)}
    assert [key for key, message in shown.items() if JARGON.search(message) or COMMAND.search(message)] == []
    assert COMMAND.search(said["cli.get_postcodes"]) and JARGON.search(said["cli.not_a_pair"])


def test_the_guide_has_every_page_in_dutch_with_as_many_sections():
    def outline(folder):
        return {page.name: page.read_text("utf-8").count("\n## ") for page in (ROOT / folder).glob("*.md")}

    assert outline("docs/guide") == outline("docs/guide/nl")
