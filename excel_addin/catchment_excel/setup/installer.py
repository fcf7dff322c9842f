"""Puts the add-in and its settings in place for one user, and takes them away again. Excel need not run."""

import locale
import re
import shlex
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from catchment_excel import settings
from catchment_excel.catalogue import AddinError
from catchment_excel.files import write_whole
from catchment_excel.language import remember_language
from catchment_excel.paths import Layout
from catchment_excel.service import private_service
from catchment_excel.settings import Settings
from catchment_excel.setup import signing
from catchment_excel.setup.build import XLWINGS_VERSION, build, xlwings_file

APPLESCRIPT = f"xlwings-{XLWINGS_VERSION}.applescript"


def _launcher(layout: Layout) -> Path:
    return layout.own / "python"


def wanted_files(layout: Layout, python: str = sys.executable) -> dict[Path, bytes]:
    """What Excel and xlwings read, with the add-in last: it appears only once all that it needs is there."""
    files = {}
    if layout.scripts:
        files[layout.scripts / APPLESCRIPT] = xlwings_file(APPLESCRIPT).read_bytes()
    if layout.is_mac and not re.fullmatch(r"[\w/.@+-]+", python, re.ASCII):
        # xlwings hands the interpreter's path to the shell unquoted.
        files[_launcher(layout)] = f'#!/bin/sh\nexec {shlex.quote(python)} "$@"\n'.encode()
        python = str(_launcher(layout))
    return files | {layout.xlwings_conf: _xlwings_conf(layout, python), layout.addin: build()}


def _xlwings_conf(layout: Layout, python: str) -> bytes:
    """VBA reads this in the system's code page, and fails on an empty last line."""
    entries = {"INTERPRETER_MAC" if layout.is_mac else "INTERPRETER_WIN": python, "ADD_WORKBOOK_TO_PYTHONPATH": "false"}
    lines = ("\n" if layout.is_mac else "\r\n").join(f'"{key}","{value}"' for key, value in entries.items())
    try:
        return lines.encode(locale.getencoding())
    except UnicodeEncodeError as error:
        raise AddinError("setup.python_path", path=python) from error


def install(
    layout: Layout, chosen: Settings, key: str | None, python: str = sys.executable, *, replace_signed: bool = False
) -> Path | None:
    """Gives the file that holds the key, where the system has no credential store. No key keeps the stored one.

    A signed add-in stays, since the unsigned one may not be allowed to run.
    """
    if chosen.url is None and private_service.installed_version() is None:
        raise AddinError("setup.no_service")
    files, earlier = wanted_files(layout, python), settings.load_or_default(layout).url
    if signing.is_signed(layout.addin) and not replace_signed:
        del files[layout.addin]
    for path, content in files.items():
        try:
            if not (path.is_file() and path.read_bytes() == content):  # Excel keeps a loaded add-in locked.
                write_whole(path, content, 0o700 if path == _launcher(layout) else 0o644)
        except OSError as error:
            raise AddinError("setup.cannot_write", path=path, reason=error.strerror) from error
    settings.save(layout, chosen)
    if chosen.language:
        remember_language(layout, chosen.language)
    if earlier and earlier != chosen.url:
        settings.forget_key(layout, earlier)
    if chosen.url:
        private_service.shut_down(layout)
    return settings.save_key(layout, chosen.url, key) if chosen.url and key else None


def uninstall(layout: Layout) -> None:
    """Workbooks and the service's data stay, and so does the AppleScript, which other xlwings add-ins share."""
    try:
        layout.addin.unlink(missing_ok=True)
    except OSError as error:
        raise AddinError("setup.cannot_write", path=layout.addin, reason=error.strerror) from error
    private_service.shut_down(layout)
    if url := settings.load_or_default(layout).url:
        settings.forget_key(layout, url)
    shutil.rmtree(layout.runs, ignore_errors=True)
    logs = (layout.log, layout.service_log, layout.press_lock, layout.told_of_older_ribbon)
    for path in (layout.xlwings_conf, _launcher(layout), settings.settings_file(layout), *logs):
        path.unlink(missing_ok=True)
    with suppress(OSError):
        layout.own.rmdir()
