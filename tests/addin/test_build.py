"""The .xlam, read back by tools that did not write it."""

import re
import subprocess
import sys
import warnings
import zipfile
from io import BytesIO

import olefile
import openpyxl
import pytest
import pyvbaanalysis

from catchment import template
from catchment.model.catalogue import catalogue as service_catalogue
from catchment.model.schema import output_sheet_names
from catchment.model.workbook_format import WORKBOOK_FORMAT_NAME
from catchment_excel import buttons
from catchment_excel.catalogue import LANGUAGES, catalogue
from catchment_excel.excel import reading, result_sheets
from catchment_excel.setup.build import build
from tests.addin.computer import ribbon_buttons
from tests.outputs.spreadsheets import needs_libreoffice
from tests.support.reference import ROOT

PACKAGE = ROOT / "excel_addin/catchment_excel"


@pytest.fixture(scope="module")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / "catchment.xlam"
    subprocess.run([sys.executable, "-m", "catchment_excel", "build", path], check=True, capture_output=True)
    return path


@pytest.fixture(scope="module")
def modules(xlam):
    with warnings.catch_warnings(action="ignore"):  # oletools uses deprecated names of pyparsing
        from oletools.olevba import VBA_Parser
    return {name.rpartition(".")[0]: code for *_, name, code in VBA_Parser(str(xlam)).extract_macros()}


def test_building_twice_gives_the_same_bytes(xlam):
    assert xlam.read_bytes() == build()


def test_every_button_has_a_callback_that_reaches_python(xlam, modules):
    callbacks = ribbon_buttons(xlam)
    assert callbacks.keys() >= {
        *("New workbook", "Check input", "Solve", "Stop", "Results to a new file", "Bounds", "Score current plan"),
        *("Adopt plan", "Advice", "Compare scenarios", "Survey form", "Merge surveys", "Help"),
    }
    functions = set()
    for callback in callbacks.values():
        module, name = callback.split(".")
        body = re.search(rf"Public Sub {name}\(control As IRibbonControl\)(.*?)End Sub", modules[module], re.S)[1]
        functions.add(getattr(buttons, re.search(r'Launch\w* "(\w+)"', body)[1]))
    assert len(functions) == len(set(callbacks.values())) and all(map(callable, functions))


@pytest.mark.parametrize("mac", [False, True])
def test_the_vba_has_no_finding_of_its_own(xlam, mac):
    system = pyvbaanalysis.ConditionalCompilationEnvironment({**pyvbaanalysis.DEFAULT_COMPILER_CONSTANTS, "Mac": mac})
    findings = pyvbaanalysis.analyze_workbook(xlam, conditional_compilation=system)
    assert {name: found for name, found in findings.items() if name.startswith("Catchment")} == {
        name: [] for name in ("CatchmentRibbon", "CatchmentRun", "CatchmentSheets", "CatchmentLanguages")
    }


def test_the_vba_is_ascii_and_fully_worded(modules):
    for name in ("CatchmentRibbon", "CatchmentRun", "CatchmentSheets", "CatchmentLanguages"):
        assert modules[name].isascii() and "{" not in modules[name]
        assert max(map(len, modules[name].splitlines())) < 1023


def test_xlwings_keeps_its_licence_and_never_looks_at_the_users_workbook(modules):
    assert "BSD 3-clause" in modules["xlwings"] and 'PROJECT_NAME As String = "catchment"' in modules["xlwings"]
    assert "activeworkbook" not in modules["xlwings"].lower()


def test_no_blank_setting_in_the_addin_hides_the_users(xlam):
    with zipfile.ZipFile(xlam) as package:
        assert "catchment.conf" not in package.read("xl/workbook.xml").decode()


@needs_libreoffice
def test_libreoffice_loads_the_modules(xlam, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    loading = ["--infilter=Calc MS Excel 2007 VBA XML", "--convert-to", "ods", "--outdir", tmp_path, xlam]
    subprocess.run(["soffice", profile, "--headless", *loading], check=True, capture_output=True, timeout=300)
    with zipfile.ZipFile(tmp_path / "catchment.ods") as package:
        [ribbon] = [name for name in package.namelist() if name.endswith("/CatchmentRibbon.xml")]
        assert b"Public Sub OnSolve" in package.read(ribbon)


def test_the_addin_and_the_template_agree_on_result_sheets():
    book = openpyxl.load_workbook(BytesIO(template()))
    assert {sheet.title for sheet in book if result_sheets.MARK in sheet.defined_names} == set(result_sheets.NAMES)
    assert set(result_sheets.NAMES) <= output_sheet_names() and reading.FORMAT_NAME == WORKBOOK_FORMAT_NAME


@pytest.mark.parametrize("language", LANGUAGES)
def test_they_agree_on_every_sheets_name(language):
    ours = {key: name for key, name in catalogue(language).items() if key.startswith("sheet.") and "{" not in name}
    assert ours == {key: service_catalogue(language)[key] for key in ours}


def test_they_agree_in_dutch_too():
    book = openpyxl.load_workbook(BytesIO(template(language="nl")))
    marked = [sheet.title for sheet in book if result_sheets.MARK in sheet.defined_names]
    assert "Samenvatting" in marked and sorted(map(result_sheets.plain_name, marked)) == sorted(result_sheets.NAMES)


def test_the_ribbon_has_a_tab_for_each_language_and_no_id_twice(xlam):
    with zipfile.ZipFile(xlam) as package:
        markup = package.read("customUI/customUI.xml").decode()
    ids = re.findall(r' id="(\w+)"', markup)
    assert re.findall(r'<tab tag="(\w+)"', markup) == ["en", "nl"] and len(ids) == len(set(ids))
    assert ribbon_buttons(xlam)["Indelen"] == ribbon_buttons(xlam)["Solve"]


def test_only_the_free_part_of_xlwings_is_used():
    source = "".join(path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    assert "import xlwings as xw" in source
    assert not re.search(r"xlwings\.pro|xw\.Book\(|LICENSE_KEY|\.fullname", source)


def test_the_vba_calls_no_dll_and_nothing_that_went_with_those_calls(modules):
    code = "\n".join(line.partition("'")[0] for source in modules.values() for line in source.splitlines())
    assert not re.search(r"\b(Declare|XLPy\w*|LoadLibrary|KillPy|ImportPythonUDFs\w*)\b", code)
    assert "RunPython = ExecuteWindows(False" in code and "Sub ExecuteMac" in code


def test_the_workspace_section_has_a_line_for_each_module_and_no_other(xlam, modules):
    with zipfile.ZipFile(xlam) as package, olefile.OleFileIO(package.read("xl/vbaProject.bin")) as project:
        lines = project.openstream("PROJECT").read().decode().partition("[Workspace]\r\n")[2].splitlines()
    assert sorted(line.partition("=")[0] for line in lines) == sorted(modules)
