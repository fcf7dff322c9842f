"""The doctor and the installer on a company's computer, and the private service's data."""

import os
import plistlib
import sqlite3
import zipfile
from contextlib import closing

import pytest
from pyopenvba import ExcelFile

from catchment_excel.paths import Layout
from catchment_excel.service import private_data
from catchment_excel.settings import Settings
from catchment_excel.setup import installer, policies
from catchment_excel.setup.build import build
from tests.addin.test_install import run

RULES = r"SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
INTUNE = r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
SECURITY = r"Software\Policies\Microsoft\Office\16.0\Excel\Security"
CHILDREN, WIN32 = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
UNTRUSTED = {rf"{SECURITY}\Trusted Locations\AllLocationsDisabled": "1"}


@pytest.fixture
def layout(home, monkeypatch):
    monkeypatch.setattr(Layout, "here", lambda: Layout.windows(home, home / "AppData/Roaming", home / "Documents"))
    monkeypatch.setattr("catchment_excel.setup.doctor.IMPORTS", "pass")
    installer.install(Layout.here(), Settings(), None)
    return Layout.here()


def set_registry(monkeypatch, values):
    folded = {path.lower(): value for path, value in values.items()}
    monkeypatch.setattr(policies, "registry_value", lambda hive, key, name: folded.get(rf"{key}\{name}".lower(), ""))


def sign(addin, old, new):
    """As far as that goes without Excel: saved anew, with a change in the VBA and a signature's part."""
    with ExcelFile(addin) as file:
        file.set_module("CatchmentRun", file.get_module("CatchmentRun").replace(old, new))
        file.save(addin.with_name("saved.xlam"))
    with zipfile.ZipFile(addin.with_name("saved.xlam").replace(addin), "a") as package:
        package.writestr("xl/vbaProjectSignatureV3.bin", b"signature")
    return addin.read_bytes()


def test_a_signed_add_in_is_sound_and_stays(layout, monkeypatch):
    set_registry(monkeypatch, {rf"{SECURITY}\RequireAddinSig": "1"})
    assert "only signed add-ins" in run("install") and "/excel/manifest.xml" in run("doctor", status=1)
    signed = sign(layout.addin, "runFolder", "RunFolder")
    assert "with a signature" in run("doctor") and "so it stays" in run("install")
    assert layout.addin.read_bytes() == signed


def test_a_signed_add_in_of_another_version_is_replaced_only_on_request(layout):
    signed = sign(layout.addin, "= 30", "= 31")
    assert "not this version's" in run("doctor", status=1) and "--replace-signed" in run("install")
    assert layout.addin.read_bytes() == signed
    run("install", "--replace-signed")
    assert layout.addin.read_bytes() == build()


@pytest.mark.parametrize(
    ("values", "current", "found"),
    [
        ({rf"{RULES}\{CHILDREN}": "1"}, True, ["child_processes"]),
        ({rf"{RULES}\{CHILDREN}": "2"}, True, []),
        ({rf"{INTUNE}\ASRRules": f"{WIN32}=1|{CHILDREN}=6"}, False, ["child_processes", "win32_calls"]),
        ({rf"{RULES}\{WIN32}": "1"}, True, []),
        ({rf"{SECURITY}\VBAWarnings": "4"}, True, []),
        ({rf"{SECURITY}\VBAWarnings": "4", **UNTRUSTED}, True, ["no_macros"]),
        ({rf"{SECURITY}\VBAWarnings": "3", **UNTRUSTED}, True, ["signed_only"]),
    ],
)
def test_policies_on_windows(monkeypatch, values, current, found):
    set_registry(monkeypatch, values)
    assert list(policies.on_windows(signed=False, current=current)) == [f"policy.{name}" for name in found]


def test_a_profile_on_macos(tmp_path, monkeypatch):
    monkeypatch.setattr(policies, "MANAGED_PREFERENCES", tmp_path)
    assert not list(policies.on_mac())
    (tmp_path / "com.microsoft.office.plist").write_bytes(plistlib.dumps({"VisualBasicEntirelyDisabled": True}))
    assert list(policies.on_mac()) == ["policy.no_macros"]


def test_an_environment_made_from_the_stores_python(layout, monkeypatch):
    base = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_3.12.2800.0_x64__qbz5n2kfra8p0"
    monkeypatch.setattr("catchment_excel.setup.doctor.IMPORTS", f"import sys; sys.base_prefix = {base!r}")
    assert "Microsoft Store" in run("doctor", status=1)


def test_the_private_service_starts_from_a_copy_of_what_the_user_has(layout, tmp_path, monkeypatch):
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path))
    with closing(sqlite3.connect(tmp_path / "jobs.sqlite", isolation_level=None)) as earlier:
        earlier.executescript("PRAGMA journal_mode=WAL; CREATE TABLE jobs (id); INSERT INTO jobs VALUES ('first')")
        private_data.carry_over_jobs(layout)
        earlier.execute("INSERT INTO jobs VALUES ('of another service')")
        private_data.carry_over_jobs(layout)
    with closing(sqlite3.connect(layout.service_data / "jobs.sqlite")) as own:
        assert own.execute("SELECT id FROM jobs").fetchall() == [("first",)]
    for content, stored_at, wanted in ((b"old", 1, b"old"), (b"older", 0, b"old"), (b"new", 2**32, b"new")):
        (tmp_path / "postcodes.npz").write_bytes(content)
        os.utime(tmp_path / "postcodes.npz", (stored_at, stored_at))
        private_data.carry_over_postcodes(layout)
        assert (layout.service_data / "postcodes.npz").read_bytes() == wanted
