"""Company policies that keep the add-in from running, read from where Windows and macOS keep them."""

import plistlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

MANAGED_PREFERENCES = Path("/Library/Managed Preferences")
_DEFENDER = r"SOFTWARE\Policies\Microsoft\Windows Defender"
_RULES = (
    rf"{_DEFENDER}\Windows Defender Exploit Guard\ASR\Rules",
    r"SOFTWARE\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules",
)
_OFFICE = (r"Software\Policies\Microsoft\Office\16.0", r"Software\Policies\Microsoft\Cloud\Office\16.0")
_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_WIN32_CALLS = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_BLOCK_OR_WARN = ("1", "6")


def registry_value(hive: str, key: str, name: str) -> str:
    """As text; empty if it is not set or may not be read."""
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(getattr(winreg, hive), key) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    return ""


def _defender_blocks(rule: str) -> bool:
    """Group Policy and PowerShell set a value for each rule. Intune lists them all in one."""
    listed = registry_value("HKEY_LOCAL_MACHINE", rf"{_DEFENDER}\Policy Manager", "ASRRules").lower().split("|")
    states = [registry_value("HKEY_LOCAL_MACHINE", key, rule) for key in _RULES]
    states.insert(1, next((each.partition("=")[2] for each in listed if each.startswith(rule)), ""))
    return next(filter(None, states), "") in _BLOCK_OR_WARN


def _office(key: str, name: str) -> set[str]:
    return {registry_value("HKEY_CURRENT_USER", rf"{root}\{key}", name) for root in _OFFICE}


def on_windows(*, signed: bool, current: bool) -> Iterator[str]:
    """The keys of the messages. Excel trusts its start-up folder, so the macro setting counts only without that."""
    macros = _office(r"Excel\Security", "VBAWarnings")
    untrusted = "1" in _office(r"Excel\Security\Trusted Locations", "AllLocationsDisabled")
    off = _office("Common", "VBAOff") | _office(r"Excel\Security", "DisableAllAddins")
    if _defender_blocks(_CHILD_PROCESSES):
        yield "policy.child_processes"
    if _defender_blocks(_WIN32_CALLS) and not current:
        yield "policy.win32_calls"
    if "1" in off or (untrusted and "4" in macros):
        yield "policy.no_macros"
    elif not signed and ("1" in _office(r"Excel\Security", "RequireAddinSig") or (untrusted and "3" in macros)):
        yield "policy.signed_only"


def on_mac() -> Iterator[str]:
    """A profile for one user goes before that for the computer."""
    managed: dict[str, Any] = {}
    for folder in (MANAGED_PREFERENCES, MANAGED_PREFERENCES / Path.home().name):
        with suppress(OSError, ValueError, ExpatError):
            managed |= plistlib.loads((folder / "com.microsoft.office.plist").read_bytes())
    if managed.get("VisualBasicEntirelyDisabled"):
        yield "policy.no_macros"
