"""Which service to use, and its key. Only the add-in writes these: no workbook has a say."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from urllib.parse import urlsplit

import keyring
from keyring.errors import KeyringError

from catchment_excel.catalogue import LANGUAGES, AddinError
from catchment_excel.files import write_whole
from catchment_excel.paths import Layout

FORMAT = 1
_KEYRING_SERVICE = "catchment-excel"


@dataclass(frozen=True)
class Settings:
    """With no `url`, the add-in starts a service on this computer. It waits `timeout_s` for one that is silent."""

    url: str | None = None
    timeout_s: float = 30.0
    language: str | None = None
    """With none, the add-in follows Excel."""


def checked_url(url: str) -> str:
    try:
        parts = urlsplit(url.strip())
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or parts.username is not None or parts.query or parts.fragment:
        raise AddinError("setup.bad_url")
    return parts.geturl().rstrip("/")


def checked_key(key: str | None) -> str | None:
    """A pasted key often has a space around it. Anything that cannot travel in a header is a mistake."""
    key = (key or "").strip()
    if not (key.isascii() and key.isprintable()):
        raise AddinError("setup.bad_key")
    return key or None


def settings_file(layout: Layout) -> Path:
    return layout.own / "settings.json"


def load(layout: Layout) -> Settings:
    path = settings_file(layout)
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] > FORMAT:
            raise AddinError("setup.newer_settings", path=path)
        language = stored.get("language") if stored.get("language") in LANGUAGES else None
        return Settings(stored["url"] and checked_url(stored["url"]), float(stored["timeout_s"]), language)
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise AddinError("setup.no_settings", path=path) from error


def load_or_default(layout: Layout) -> Settings:
    """For the installer, which must work whatever state it finds."""
    try:
        return load(layout)
    except AddinError:
        return Settings()


def save(layout: Layout, settings: Settings) -> None:
    write_whole(settings_file(layout), json.dumps({"format": FORMAT, **asdict(settings)}, indent=2).encode())


def _key_file(layout: Layout) -> Path:
    return layout.own / "key.json"


def load_key(layout: Layout, url: str) -> str | None:
    """A key is stored with its address, so it is never sent to another one."""
    with suppress(KeyringError):
        if key := keyring.get_password(_KEYRING_SERVICE, url):
            return key
    with suppress(OSError, ValueError, KeyError):
        return json.loads(_key_file(layout).read_bytes())[url]
    return None


def save_key(layout: Layout, url: str, key: str) -> Path | None:
    """Gives the file that holds the key, where the system has no credential store."""
    forget_key(layout, url)
    try:
        keyring.set_password(_KEYRING_SERVICE, url, key)
    except KeyringError:
        write_whole(_key_file(layout), json.dumps({url: key}).encode())
        return _key_file(layout)
    return None


def forget_key(layout: Layout, url: str) -> None:
    with suppress(KeyringError):
        keyring.delete_password(_KEYRING_SERVICE, url)
    _key_file(layout).unlink(missing_ok=True)
