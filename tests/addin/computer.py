"""A user's Windows computer with the add-in installed, as far as that can be had without Excel.

pyOpenVBA's interpreter runs the VBA of the installed .xlam, xlwings' RunPython included. What the interpreter lacks is
supplied here: files, the shell, the file dialog and the timer. The shell runs the command's Python in this process.
"""

import csv
import re
import time
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import xlwings as xw
from pyopenvba import ExcelFile
from pyopenvba._a1 import quote_sheet
from pyopenvba.apps.excel import Application, ExcelApplication
from pyopenvba.apps.excel._io import save_workbook
from pyopenvba.apps.excel._model import Workbook, Worksheet
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method

from tests.addin import xlwings_engine

TICK_S = 0.25
_READ = {}
_OUTSIDE = {
    "WScript": "Set WScript = Application.Computer",
    "FileExistsOnWindows": "FileExistsOnWindows = Application.Computer.HasFile(FileSpec)",
    "GetConfigFromFile": 'sValue = Application.Computer.Entry(sFile, sName): GetConfigFromFile = sValue <> ""',
}


def ribbon_buttons(xlam):
    """Each button's callback, by its label."""
    with zipfile.ZipFile(xlam) as package:
        ribbon = ElementTree.fromstring(package.read("customUI/customUI.xml"))
    return {button.get("label"): button.get("onAction") for button in ribbon.iterfind(".//{*}button")}


def _runnable(xlwings_module):
    """The interpreter also trips over comments after `#If`, and over comparing "False" with True."""
    for name, body in _OUTSIDE.items():
        pattern = rf"^(Function {name}\(.*?\n).*?^End Function"
        xlwings_module = re.sub(pattern, rf"\1{body}\nEnd Function", xlwings_module, count=1, flags=re.M | re.S)
    xlwings_module = re.sub(r"^( *#.*?) '.*", r"\1", xlwings_module, flags=re.M)
    xlwings_module = xlwings_module.replace("False) = True Then", 'False) = "True" Then')
    return xlwings_module.replace("Kill LOG_FILE", "").replace("Environ(", "Application.Computer.Environ(")


def _modules(xlam):
    content = xlam.read_bytes()
    if content not in _READ:
        with ExcelFile(xlam) as file:
            sources = file.vba_modules()
        ours = {name: source for name, source in sources.items() if name.startswith("Catchment")}
        _READ[content] = {"xlwings": _runnable(sources["xlwings"]), **ours}
    return _READ[content]


class Computer(VBAObject):
    def __init__(self, home):
        self.home, self.commands, self.timers, self.chosen = home, [], [], []
        self.forbids_python, self.runs_python = False, True
        self.language_id, self.saves_copies = 2057, True

    @method
    def LanguageID(self, Part):
        return float(self.language_id)

    @staticmethod
    def path(windows_path):
        return Path(windows_path.replace("\\", "/"))

    @method
    def HasFile(self, Name):
        return self.path(Name).is_file()

    @method
    def Entry(self, Name, Key):
        lines = self.path(Name).read_text().splitlines() if self.HasFile(Name) else []
        found = next((value for key, value in csv.reader(lines) if key.lower() == Key.lower()), "")
        return found.replace("/", "\\") if Key == "INTERPRETER_WIN" else found

    @method
    def Environ(self, Name):
        return str(self.home)

    @method
    def ExpandEnvironmentStrings(self, Text):
        return Text

    @method
    def Run(self, Command, WindowStyle, WaitOnReturn):
        if self.forbids_python:
            raise vba.error(vba.ERR_PERMISSION_DENIED)
        self.commands.append(Command)
        if self.runs_python:
            exec(re.search(r'\\"\); (.*?)" +--wb=', Command)[1], {})
        return 0.0

    def on_time(self, when, procedure):
        self.timers.append(procedure.rpartition("!")[2])

    def open_file_name(self, title, several):
        if not self.chosen:
            return False
        paths = [str(path) for path in self.chosen]
        return vba.VBAArray([(1, len(paths))], items=paths) if several else paths[0]


for _name, _parameters, _getter in (
    ("Computer", (), lambda app: app.computer),
    ("LanguageSettings", (), lambda app: app.computer),
    ("Hwnd", (), lambda app: 1.0),
    ("PathSeparator", (), lambda app: "\\"),
    ("OnTime", ("EarliestTime", "Procedure"), lambda app, *given: app.computer.on_time(*given)),
    ("GetOpenFilename", ("Title", "MultiSelect"), lambda app, *given: app.computer.open_file_name(*given)),
):
    Application.vba_add_member(MemberSpec(_name, "method", _getter, parameters=_parameters))


def _save_copy(book, name):
    if not book.application.computer.saves_copies:
        raise vba.error(vba.ERR_PERMISSION_DENIED)
    save_workbook(book, Computer.path(name))


Workbook.vba_add_member(MemberSpec("SaveCopyAs", "method", _save_copy, parameters=("Filename",)))


def _set_on_sheet(sheet, name, *arguments, _set=Worksheet.vba_set, **named):
    """In Excel a sheet's own defined names follow it when it is renamed. The model leaves them behind."""
    before = sheet.name
    _set(sheet, name, *arguments, **named)
    for entry in sheet.book.names_.entries if sheet.name != before else ():
        scope, _, bare = entry.name.rpartition("!")
        if scope.strip("'") == before:
            entry.name = f"{quote_sheet(sheet.name)}!{bare}"


Worksheet.vba_set = _set_on_sheet


class RibbonControl(VBAObject):
    vba_type_name = "IRibbonControl"

    @member
    def Id(self):
        return "button"


class ExcelUser:
    """Someone who has started Excel with the add-in: presses its buttons, and sees its sheets and messages."""

    def __init__(self, layout, home, older_vba=None):
        """`older_vba` is a folder with the modules of an earlier release, to load in place of those installed."""
        self.layout, self.model = layout, ExcelApplication()
        self.computer = self.model.application.computer = Computer(home)
        self.engine = xlwings_engine.App(self.model)
        self.app = xw.App(impl=self.engine)
        self._callbacks = ribbon_buttons(layout.addin)
        self._load_addin(older_vba)

    def _load_addin(self, older_vba):
        """An add-in is open, but neither active nor among the workbooks."""
        application = self.model.application
        addin = application._this_workbook = self.model.open_workbook(self.layout.addin)
        addin.path = addin.path.replace("/", "\\")
        application.workbooks_.remove(addin)
        modules = _modules(self.layout.addin)
        if older_vba:
            modules = {"xlwings": modules["xlwings"], **{path.stem: path.read_text() for path in older_vba.iterdir()}}
        for name, source in modules.items():
            self.model.add_module(source, name=name)
        xw.Book(impl=xlwings_engine.Book(self.engine, addin)).set_mock_caller()

    def open(self, path):
        return self.app.books.open(path)

    def click(self, label):
        """Press a button. Excel is free again when this returns, though a run may go on."""
        self.model.run(self._callbacks[label], RibbonControl())

    def tick(self):
        """Let Excel's timer fire once: after its interval, or as soon as the run has ended."""
        due, status = time.monotonic() + TICK_S, Path(self.model.run("CatchmentRunning"), "status.conf")
        while time.monotonic() < due and not (status.exists() and status.read_bytes().endswith(b'"ended"')):
            time.sleep(0.02)
        self.computer.timers.remove("CatchmentTick")
        self.model.run("CatchmentTick")

    def wait(self, until=lambda: False):
        deadline = time.monotonic() + 600
        while self.is_running and not until():
            assert time.monotonic() < deadline, self.status
            self.tick()

    def press(self, label):
        self.click(label)
        self.wait()

    @property
    def is_running(self):
        return "CatchmentTick" in self.computer.timers

    @property
    def status(self):
        return self.model.application.vba_get("StatusBar")

    @property
    def messages(self):
        """What VBA and Python have shown in dialogs."""
        return [prompt for _, prompt, _, _ in self.model.dialogs] + self.engine.alerts

    @property
    def front(self):
        return xw.Book(impl=xlwings_engine.Book(self.engine, self.model.workbook))

    def vba(self, statements):
        """Do something by hand in Excel."""
        name = f"ByHand{len(self.model.interpreter.modules)}"
        self.model.add_module(f"Sub {name}Now()\n{statements}\nEnd Sub", name=name)
        self.model.run(f"{name}Now")

    def rows(self, sheet, book=None):
        """A sheet's filled cells, straight from the model."""
        values = xlwings_engine.from_vba(
            self.model.sheet(sheet, workbook=(book or self.front).api).sheet.UsedRange().Value()
        )
        rows = values if isinstance(values, list) else [[values]]
        return [row for row in rows if any(cell not in (None, "") for cell in row)]

    def records(self, sheet, book=None):
        header, *rows = self.rows(sheet, book)
        return [dict(zip(header, row, strict=True)) for row in rows]
