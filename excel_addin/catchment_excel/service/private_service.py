"""The service that the add-in starts for itself, where the service package is installed beside it.

It listens on a free loopback port, with a random key that only this user can read, and stays up between runs.
"""

import json
import re
import secrets
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

from catchment_excel.catalogue import AddinError
from catchment_excel.files import write_whole
from catchment_excel.paths import Layout
from catchment_excel.service import private_data
from catchment_excel.service.background import start_python

_START_S = 120
_SHUTDOWN_S = 15


@dataclass(frozen=True)
class LocalService:
    url: str
    """Empty until it listens."""
    key: str
    version: str
    pid: int
    started: float
    """With `pid`, this tells the service from a later process that was given the same number."""

    def process(self) -> psutil.Process | None:
        with suppress(psutil.Error):
            process = psutil.Process(self.pid)
            if abs(process.create_time() - self.started) < 2 and process.status() != psutil.STATUS_ZOMBIE:
                return process
        return None


def installed_version() -> str | None:
    try:
        return version("catchment")
    except PackageNotFoundError:
        return None


def _record(layout: Layout) -> Path:
    return layout.own / "local-service.json"


def running(layout: Layout) -> LocalService | None:
    with suppress(OSError, ValueError, TypeError):
        service = LocalService(**json.loads(_record(layout).read_bytes()))
        if service.process():
            return service
    return None


def ensure(layout: Layout) -> LocalService:
    """The running service, or a new one if there is none or the package has been upgraded since."""
    installed = installed_version()
    if installed is None:
        raise AddinError("setup.no_service")
    private_data.carry_over_postcodes(layout)
    service = running(layout)
    if service is None or service.version != installed:
        shut_down(layout)
        service = _start(layout, installed)
    return service if service.url else _once_listening(layout, service)


def _remember(layout: Layout, service: LocalService) -> LocalService:
    write_whole(_record(layout), json.dumps(asdict(service)).encode())
    return service


def _start(layout: Layout, installed: str) -> LocalService:
    """It is on record before it listens, so that a run given up meanwhile leaves no forgotten service behind."""
    key = secrets.token_urlsafe(32)
    write_whole(layout.service_log, b"")
    private_data.carry_over_jobs(layout)
    env = {"CATCHMENT_API_KEY": key, "CATCHMENT_DATA_DIR": str(layout.service_data), "CATCHMENT_DATABASE_URL": ""}
    child = start_python(["-m", "catchment", "serve", "--port", "0"], layout.service_log, env)
    return _remember(layout, LocalService("", key, installed, child.pid, psutil.Process(child.pid).create_time()))


def _once_listening(layout: Layout, service: LocalService) -> LocalService:
    deadline = time.monotonic() + _START_S
    while service.process() and time.monotonic() < deadline:
        if listening := re.search(rb"listening on (http://\S+)\s", layout.service_log.read_bytes()):
            return _remember(layout, replace(service, url=listening[1].decode()))
        time.sleep(0.1)
    shut_down(layout)
    raise AddinError("service.no_start", log=layout.service_log)


def shut_down(layout: Layout) -> None:
    service = running(layout)
    if service and (process := service.process()):
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            process.terminate()
            psutil.wait_procs([process], _SHUTDOWN_S)
            for member in family:  # On Windows, terminate() gives the service no chance to end its workers.
                with suppress(psutil.Error):
                    member.kill()
    _record(layout).unlink(missing_ok=True)
