"""Where Excel, xlwings and this add-in keep their files on each system."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_documents_path

NAME = "catchment"


@dataclass(frozen=True)
class Layout:
    """`own` holds the settings and the logs. `shared` is a folder that VBA may read, even in the macOS sandbox."""

    is_mac: bool
    startup: Path
    shared: Path
    own: Path
    documents: Path
    scripts: Path | None = None
    """Where Excel for macOS looks for AppleScripts."""

    @classmethod
    def windows(cls, home: Path, roaming: Path, documents: Path) -> "Layout":
        own = home / f".{NAME}"
        return cls(False, roaming / "Microsoft/Excel/XLSTART", own, own, documents / "Catchment")

    @classmethod
    def mac(cls, home: Path) -> "Layout":
        office = home / "Library/Group Containers/UBF8T346G9.Office"
        return cls(
            True,
            _localized(office, "User Content", "Startup") / "Excel",
            home / "Library/Containers/com.microsoft.Excel/Data",
            home / f".{NAME}",
            home / "Documents/Catchment",
            home / "Library/Application Scripts/com.microsoft.Excel",
        )

    @classmethod
    def here(cls) -> "Layout":
        home = Path.home()
        if sys.platform == "darwin":
            return cls.mac(home)
        return cls.windows(home, Path(os.environ.get("APPDATA", home / "AppData/Roaming")), user_documents_path())

    @property
    def addin(self) -> Path:
        return self.startup / f"{NAME}.xlam"

    @property
    def xlwings_conf(self) -> Path:
        return self.shared / f"{NAME}.conf"

    @property
    def runs(self) -> Path:
        return self.shared / f"{NAME}-runs"

    @property
    def log(self) -> Path:
        return self.own / "addin.log"

    @property
    def press_lock(self) -> Path:
        return self.own / "press.lock"

    @property
    def told_of_older_ribbon(self) -> Path:
        return self.own / "told-of-older-ribbon"

    @property
    def service_data(self) -> Path:
        return self.own / "service"

    @property
    def service_log(self) -> Path:
        return self.own / "service.log"


def _localized(folder: Path, *names: str) -> Path:
    """Office names these folders with a suffix that Finder hides; some installations have them without it."""
    for name in names:
        plain, localized = folder / name, folder / f"{name}.localized"
        folder = plain if plain.is_dir() and not localized.is_dir() else localized
    return folder
