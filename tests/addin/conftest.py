import subprocess
import threading
from pathlib import Path

import keyring
import pytest
import xlwings as xw
from keyring.backends import fail
from platformdirs import user_cache_path

from catchment_excel.paths import Layout
from catchment_excel.run_folder import Run
from catchment_excel.service import private_service
from catchment_excel.service.job_runner import JobRunner
from catchment_excel.settings import Settings
from catchment_excel.setup import installer
from tests.addin.computer import ExcelUser
from tests.addin.workbooks import KEY
from tests.support.processes import running_service


@pytest.fixture(scope="package")
def service(tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("service"), {"CATCHMENT_API_KEY": KEY}) as service:
        yield service


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """A home folder of its own, and no credential store: no test sees the developer's installation."""
    home = tmp_path / "home"
    home.mkdir()
    monkeypatch.setenv("XDG_CACHE_HOME", str(user_cache_path()))  # The compiled solver is still to be found.
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    monkeypatch.setenv("APPDATA", str(home / "AppData/Roaming"))
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.fail.Keyring")
    monkeypatch.setattr("catchment_excel.paths.user_documents_path", lambda: home / "Documents")
    monkeypatch.setattr(keyring.core, "_keyring_backend", fail.Keyring())
    monkeypatch.setattr("catchment_excel.catalogue._language", "en")  # Here, buttons share the process.
    yield home
    private_service.shut_down(Layout.here())


class RunnerThread(threading.Thread):
    """The job runner without a Python of its own, whose start takes longer than most of these runs."""

    def __init__(self, arguments, log):
        super().__init__(target=JobRunner(Run(Path(arguments[-1])), Layout.here()).run, daemon=True)
        self.start()

    def wait(self, seconds):
        self.join(seconds)
        if self.is_alive():
            raise subprocess.TimeoutExpired("job_runner", seconds)


@pytest.fixture
def quick_runner(monkeypatch):
    """For tests of what lands in the cells. Those of failures and of the private service start the real process."""
    monkeypatch.setattr("catchment_excel.dispatch.start_python", RunnerThread)


@pytest.fixture
def start_excel(home, monkeypatch):
    """Installs the add-in for a service, and starts Excel."""
    monkeypatch.setattr(xw.Book, "_mock_caller", None, raising=False)

    def start(url, key=None, timeout_s=60, older_vba=None):
        installer.install(Layout.here(), Settings(url, timeout_s), key)
        return ExcelUser(Layout.here(), home, older_vba)

    return start
