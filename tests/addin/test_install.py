"""The installer and the doctor, in temporary Windows and macOS folders."""

import json
import subprocess
import sys

import keyring
import pytest
from click.testing import CliRunner
from keyring.backend import KeyringBackend
from keyring.errors import PasswordDeleteError

from catchment_excel import settings
from catchment_excel.catalogue import AddinError
from catchment_excel.cli import main
from catchment_excel.paths import Layout
from catchment_excel.settings import Settings
from catchment_excel.setup import installer
from catchment_excel.setup.build import build
from tests.addin.mock_service import mock_service, problem

MAC_STARTUP = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
MAC_SCRIPT = "Library/Application Scripts/com.microsoft.Excel/xlwings-0.37.8.applescript"
PLACES = {
    "windows": ("AppData/Roaming/Microsoft/Excel/XLSTART/catchment.xlam", ".catchment/catchment.conf"),
    "mac": (f"{MAC_STARTUP}/catchment.xlam", "Library/Containers/com.microsoft.Excel/Data/catchment.conf"),
}


class Vault(KeyringBackend):
    priority = 1

    def __init__(self):
        self.passwords = {}

    def get_password(self, service, username):
        return self.passwords.get((service, username))

    def set_password(self, service, username, password):
        self.passwords[service, username] = password

    def delete_password(self, service, username):
        if self.passwords.pop((service, username), None) is None:
            raise PasswordDeleteError


@pytest.fixture(params=PLACES)
def system(request, home, monkeypatch):
    if request.param == "mac":
        monkeypatch.setattr(Layout, "here", lambda: Layout.mac(home))
        monkeypatch.setattr("catchment_excel.setup.doctor.IMPORTS", "pass")  # The other system tries the slow imports.
    return request.param


@pytest.fixture
def url():
    def answer(request):
        known = request.headers.get("Authorization") == "Bearer secret"
        return (200, {"jobs": []}, {}) if known else problem(401, "No.")

    with mock_service(answer) as service:
        yield service.url


def run(*arguments, status=0, typed=None):
    result = CliRunner().invoke(main, arguments, input=typed, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def files(home):
    return {path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file()}


def test_install_doctor_and_uninstall(system, home, url):
    assert "answers and lets this add-in in" in run("install", "--url", f"{url}/", "--ask-key", typed=" secret \n")
    addin, conf = (home / place for place in PLACES[system])
    assert addin.read_bytes() == build()
    name, newline = ("INTERPRETER_MAC", "\n") if system == "mac" else ("INTERPRETER_WIN", "\r\n")
    assert conf.read_bytes() == f'"{name}","{sys.executable}"{newline}"ADD_WORKBOOK_TO_PYTHONPATH","false"'.encode()
    assert "PROBLEM" not in run("doctor")
    (home / "Documents").mkdir()
    (home / "Documents/mine.xlsx").touch()
    run("uninstall")
    run("uninstall")
    assert files(home) == {"Documents/mine.xlsx", *([MAC_SCRIPT] if system == "mac" else [])}


def test_the_key_goes_in_the_credential_store_and_only_to_its_own_address(home, url):
    keyring.set_keyring(vault := Vault())
    assert "secret" not in run("install", "--url", url, "--ask-key", typed="secret\n")
    assert list(vault.passwords.values()) == ["secret"]
    assert not any(b"secret" in (home / name).read_bytes() for name in files(home))
    assert "lets this add-in in" in run("install")
    with mock_service(lambda request: problem(401, "No.")) as other:
        assert "needs a key" in run("install", "--url", other.url)
    assert [request.headers.get("Authorization") for request in other.requests] == [None]
    assert vault.passwords == {}


def test_without_a_credential_store_the_key_is_in_a_private_file(home, url, monkeypatch):
    monkeypatch.setenv("CATCHMENT_API_KEY", "secret")
    assert "no credential store" in run("install", "--url", url)
    assert (home / ".catchment/key.json").stat().st_mode & 0o077 == 0


def test_installing_again_keeps_the_choices_until_told_otherwise(url):
    run("install", "--url", url, "--timeout", "5")
    run("install")
    assert settings.load(Layout.here()) == Settings(url, 5)
    assert "starts a service on this computer" in run("install", "--local")


def test_with_no_address_and_no_service_package_nothing_is_installed(home, monkeypatch):
    monkeypatch.setattr("catchment_excel.service.private_service.installed_version", lambda: None)
    assert "--url" in run("install", status=1)
    assert files(home) == set()


@pytest.mark.parametrize(
    "address", ["", "host:8000", "ftp://host", "http://", "http://h:x", "https://u:p@h", "http://h?k=1"]
)
def test_what_is_no_address_is_refused(address):
    with pytest.raises(AddinError, match="Give the address like"):
        settings.checked_url(address)


def test_a_copy_that_fails_is_an_error(system, home):
    (home / PLACES[system][0]).mkdir(parents=True)
    assert "Close Excel and try again" in run("install", status=1)


def test_a_mac_interpreter_with_a_space_gets_a_launcher(home):
    python = home / "My Python's folder/python"
    python.parent.mkdir()
    python.write_text('#!/bin/sh\necho "ran $1"')
    python.chmod(0o700)
    installer.install(Layout.mac(home), Settings(), None, str(python))
    launcher = Layout.mac(home).xlwings_conf.read_text().split('"')[3]
    assert subprocess.check_output(f"{launcher} -B", shell=True) == b"ran -B\n"


def test_mac_folders_without_the_hidden_suffix_are_found(home):
    plain = home / MAC_STARTUP.replace(".localized", "")
    plain.mkdir(parents=True)
    assert Layout.mac(home).startup == plain


def append_blank_line(path):
    path.write_bytes(path.read_bytes() + b"\r\n\r\n")


def point_elsewhere(path):
    path.write_bytes(path.read_bytes().replace(sys.executable.encode(), bytes(path.parent / "gone")))


@pytest.mark.parametrize(
    ("place", "harm", "words"),
    [
        (f"{MAC_STARTUP}/catchment.xlam", lambda path: path.unlink(), "is missing"),
        (f"{MAC_STARTUP}/catchment.xlam", lambda path: path.write_bytes(b"old"), "not what this version installs"),
        (MAC_SCRIPT, lambda path: path.unlink(), "applescript is missing"),
        (PLACES["mac"][1], append_blank_line, "not what this version installs"),
        (PLACES["mac"][1], point_elsewhere, "does not run"),
        (".catchment/settings.json", lambda path: path.write_text("[]"), "missing or damaged"),
        (".catchment/settings.json", lambda path: path.write_text('{"format": 2}'), "A newer version"),
        (".catchment/key.json", lambda path: path.unlink(), "needs a key"),
    ],
)
def test_the_doctor_names_the_one_thing_that_is_wrong(home, url, monkeypatch, place, harm, words):
    monkeypatch.setattr(Layout, "here", lambda: Layout.mac(home))
    monkeypatch.setattr("catchment_excel.setup.doctor.IMPORTS", "pass")
    installer.install(Layout.here(), Settings(url), "secret")
    harm(home / place)
    [finding] = [line for line in run("doctor", status=1).splitlines() if line.startswith("PROBLEM")]
    assert words in finding


def test_settings_of_the_first_release_still_load(home):
    (home / ".catchment").mkdir()
    stored = {"format": 1, "url": "https://catchment.example.com", "timeout_s": 30.0}
    (home / ".catchment/settings.json").write_text(json.dumps(stored))
    assert settings.load(Layout.here()) == Settings("https://catchment.example.com", 30)
    (home / ".catchment/settings.json").write_text(json.dumps(stored | {"language": "nl"}))
    assert settings.load(Layout.here()) == Settings("https://catchment.example.com", 30, "nl")
