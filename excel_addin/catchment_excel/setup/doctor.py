"""Says what is wrong with an installation, and how to mend it. It changes nothing and starts no service."""

import csv
import locale
import re
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from catchment_excel import settings
from catchment_excel.catalogue import AddinError, text
from catchment_excel.paths import Layout
from catchment_excel.service import private_service
from catchment_excel.service.client import Client
from catchment_excel.setup import policies, signing
from catchment_excel.setup.build import build, xlwings_file
from catchment_excel.setup.installer import APPLESCRIPT

IMPORTS = "import catchment_excel.buttons, catchment_excel.service.job_runner"
_IMPORT_S = 60
_FROM_THE_STORE = re.compile(r"PythonSoftwareFoundation\.Python\.\d", re.IGNORECASE)
"""The Store's package. An environment made from it has it as its base."""


@dataclass(frozen=True)
class Finding:
    ok: bool
    message: str


def examine(layout: Layout) -> Iterator[Finding]:
    checks: list[Callable[[Layout], str]] = [_addin, _python, *([_applescript] if layout.is_mac else []), check_service]
    for check in checks:
        try:
            yield Finding(True, check(layout))
        except AddinError as error:
            yield Finding(False, str(error))
    yield from (Finding(False, message) for message in blocking_policies(layout))


def blocking_policies(layout: Layout) -> list[str]:
    signed = signing.is_signed(layout.addin)
    current = signing.is_current(layout.addin) if signed else _holds(layout.addin, build())
    keys = policies.on_mac() if layout.is_mac else policies.on_windows(signed=signed, current=current)
    return [text(key) for key in keys]


def way_round(layout: Layout) -> str:
    """The way in that needs no macros and no Python."""
    url = settings.load_or_default(layout).url
    return text("doctor.pane", url=url) if url else text("doctor.pane.no_address")


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _compare(path: Path, wanted: bytes) -> str:
    try:
        found = path.read_bytes()
    except OSError as error:
        raise AddinError("doctor.missing", path=path) from error
    if found != wanted:
        raise AddinError("doctor.outdated", path=path)
    return text("doctor.in_place", path=path)


def _addin(layout: Layout) -> str:
    if not signing.is_signed(layout.addin):
        return _compare(layout.addin, build())
    if not signing.is_current(layout.addin):
        raise AddinError("doctor.signed_outdated", path=layout.addin)
    return text("doctor.signed", path=layout.addin)


def _applescript(layout: Layout) -> str:
    assert layout.scripts
    return _compare(layout.scripts / APPLESCRIPT, xlwings_file(APPLESCRIPT).read_bytes())


def _interpreter(layout: Layout) -> str:
    try:
        rows = list(csv.reader(layout.xlwings_conf.read_text(locale.getencoding(), "replace").splitlines()))
    except OSError as error:
        raise AddinError("doctor.missing", path=layout.xlwings_conf) from error
    entries = {row[0].upper(): row[1] for row in rows if len(row) == 2}
    python = entries.get("INTERPRETER_MAC" if layout.is_mac else "INTERPRETER_WIN")
    if not python or len(entries) != len(rows) or entries.get("ADD_WORKBOOK_TO_PYTHONPATH", "").lower() != "false":
        raise AddinError("doctor.outdated", path=layout.xlwings_conf)
    return python


def _python(layout: Layout) -> str:
    """Start the interpreter that Excel would start, with what Excel would have it import."""
    python = _interpreter(layout)
    command = [python, "-P", "-c", f"{IMPORTS}; import sys; print(ascii(sys.base_prefix))"]
    try:
        ran = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=_IMPORT_S, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise AddinError("doctor.no_python", path=python) from error
    if ran.returncode:
        raise AddinError("doctor.broken_python", path=python, reason=ran.stderr.strip().rpartition("\n")[2])
    if _FROM_THE_STORE.search(f"{python} {ran.stdout}"):
        raise AddinError("doctor.store_python", path=python)
    return text("doctor.python", path=python)


def check_service(layout: Layout) -> str:
    chosen = settings.load(layout)
    if chosen.url:
        return _reach(Client(chosen.url, settings.load_key(layout, chosen.url), chosen.timeout_s))
    if private_service.installed_version() is None:
        raise AddinError("setup.no_service")
    if (service := private_service.running(layout)) and service.url:
        return _reach(Client(service.url, service.key, chosen.timeout_s))
    return text("doctor.local_idle")


def _reach(client: Client) -> str:
    """The list of jobs needs the key, which the health check does not, and answers while the service warms up."""
    listing = client.ask("GET", "jobs", params={"limit": 1})
    if b'"jobs"' not in listing.content[:20]:
        raise AddinError("service.not_catchment", url=client.url, status=listing.status_code)
    return text("doctor.service", url=client.url)
