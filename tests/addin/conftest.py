import keyring
import pytest
import xlwings as xw
from keyring.backends import fail
from platformdirs import user_cache_path

from catchment_excel.paths import Layout
from catchment_excel.service import private_service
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


@pytest.fixture
def start_excel(home, monkeypatch):
    """Installs the add-in for a service, and starts Excel."""
    monkeypatch.setattr(xw.Book, "_mock_caller", None, raising=False)

    def start(url, key=None, timeout_s=60, older_vba=None):
        installer.install(Layout.here(), Settings(url, timeout_s), key)
        return ExcelUser(Layout.here(), home, older_vba)

    return start
