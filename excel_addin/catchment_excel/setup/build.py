"""Builds the .xlam from the empty add-in in the xlwings wheel, without Excel. The same sources give the same bytes."""

import re
import zipfile
from functools import cache
from importlib.metadata import distribution
from importlib.resources import files
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.sax.saxutils import escape

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB

from catchment_excel.catalogue import DEFAULT_LANGUAGE, LANGUAGES, AddinError, catalogue
from catchment_excel.paths import NAME

XLWINGS_VERSION = "0.37.8"
_MODULES = ("CatchmentRibbon", "CatchmentRun", "CatchmentSheets", "CatchmentLanguages")
RIBBON = "customUI/customUI.xml"
_PROJECT = "xl/vbaProject.bin"
_NEED_A_DLL = (
    *("XLPyCommand", "XLPyLoadDLL", "NDims", "XLPy", "KillPy", "GetDLLVersion", "ImportXlwingsUdfsModule"),
    *("ImportPythonUDFsBase", "ImportPythonUDFs", "ImportPythonUDFsToAddin"),
)


def xlwings_file(name: str) -> Path:
    """A file of the installed xlwings, which is not imported: on a desktop that would reach for Excel."""
    package = distribution("xlwings")
    if package.version != XLWINGS_VERSION:
        raise AddinError("setup.xlwings_version", found=package.version, needed=XLWINGS_VERSION)
    return Path(str(package.locate_file(f"xlwings/{name}")))


@cache
def build() -> bytes:
    with TemporaryDirectory() as folder:
        draft = Path(folder, "draft.xlam")
        with ExcelFile(xlwings_file("quickstart_addin_ribbon.xlam")) as addin:
            addin.set_module("xlwings", _without_dlls(_adapted(addin.get_module("xlwings"))))
            project = addin.vba_project()
            project.delete_module("RibbonMyAddin")
            for name in _MODULES:
                project.add_module(name, _module(name))
            addin.save(draft)
        return _with_ribbon(draft)


def _source(name: str) -> str:
    return (files("catchment_excel") / "xlam" / name).read_text(encoding="utf-8")


def _module(name: str) -> str:
    """VBA with the catalogue's wordings in place of each quoted key in braces."""

    def wordings(found: re.Match[str]) -> str:
        literals = ('"' + catalogue(language)[found[1]].replace('"', '""') + '"' for language in LANGUAGES)
        return f"InLanguage({', '.join(literals)})"

    return re.sub(r'"\{(vba\.\w+)\}"', wordings, _source(f"{name}.bas")).replace("\n", "\r\n")


def _ribbon() -> str:
    """The tab once for each language. Only one of them is visible."""
    source = _source("customUI.xml")
    [tab] = re.findall(r" *<tab .*</tab>\n", source, re.DOTALL)
    return source.replace(tab, "".join(_tab(tab, language) for language in LANGUAGES))


def _tab(markup: str, language: str) -> str:
    if language != DEFAULT_LANGUAGE:
        markup = re.sub(r'( id="\w+)', rf"\1_{language}", markup)
    markup, words = markup.replace("<tab ", f'<tab tag="{language}" '), catalogue(language)
    return re.sub(r"\{(ribbon\.[\w.]+)\}", lambda found: escape(words[found[1]], {'"': "&quot;"}), markup)


def _adapted(module: str) -> str:
    """xlwings' own VBA, made blind to the user's workbook.

    As it comes, it takes settings from the active workbook and its folder, and pastes that workbook's name into a
    shell command, where `=`, `%`, `$` or a quote breaks it. Shown only the add-in, it does neither.
    """
    return module.replace('PROJECT_NAME As String = "myaddin"', f'PROJECT_NAME As String = "{NAME}"').replace(
        "ActiveWorkbook", "ThisWorkbook"
    )


def _without_dlls(module: str) -> str:
    """Without xlwings' server for worksheet functions. Defender blocks a macro file for its `Declare` lines alone."""
    patterns = {
        r"^#If VBA7 Then\s+#If Mac Then\s+Private Declare .*?^#End If\s*\n": "",
        r"^ {8}If OPTIMIZED_CONNECTION = True Then.*?^ {8}Else\s*\n {4}(.*?\n) {8}End If\s*\n": r"\1",
        **{rf"^(?:Private )?(Sub|Function) {name}\(.*?^End \1\s*\n": "" for name in _NEED_A_DLL},
    }
    for pattern, replacement in patterns.items():
        module = re.sub(pattern, replacement, module, count=1, flags=re.MULTILINE | re.DOTALL)
    return module


def _tidy_workspace(project: bytes) -> bytes:
    """The sample's last section ends in a blank line, after which the new modules would be listed."""
    storage = CFB.from_bytes(project)
    before, title, windows = storage.get_stream("PROJECT").partition(b"[Workspace]")
    storage.write_stream("PROJECT", before + title + windows.replace(b"\r\n\r\n", b"\r\n"))
    return storage.to_bytes()


def _with_ribbon(draft: Path) -> bytes:
    """The sample's sheet of blank settings keeps its name, `_myaddin.conf`, under which xlwings never reads it."""
    packed = BytesIO()
    with zipfile.ZipFile(draft) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            content = _ribbon().encode() if name == RIBBON else source.read(name)
            content = _tidy_workspace(content) if name == _PROJECT else content
            target.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()
