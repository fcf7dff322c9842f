"""An add-in that an administrator has signed. Excel saves it anew for that, so its bytes differ from those built."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from pyopenvba import ExcelFile
from pyopenvba.exceptions import PyOpenVBAError

from catchment_excel.setup.build import RIBBON, build


def is_signed(addin: Path) -> bool:
    """Whether it has a signature. Only Excel can say whether that is valid and trusted."""
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(addin) as package:
        return any(name.startswith("xl/vbaProjectSignature") for name in package.namelist())
    return False


def is_current(addin: Path) -> bool:
    """Whether its VBA and its ribbon are those of this version."""
    with TemporaryDirectory() as folder:
        built = Path(folder, addin.name)
        built.write_bytes(build())
        with suppress(OSError, KeyError, zipfile.BadZipFile, PyOpenVBAError):
            return _sources(addin) == _sources(built)
    return False


def _sources(addin: Path) -> dict[str, str]:
    """Excel's editor changes capitals, spaces and attributes when it saves."""
    with ExcelFile(addin) as file, zipfile.ZipFile(addin) as package:
        sources = {**file.vba_modules(), RIBBON: package.read(RIBBON).decode("utf-8-sig")}
    plain = {name: re.sub(r"(?m)^Attribute .*|\s", "", source).lower() for name, source in sources.items()}
    return {name: source for name, source in plain.items() if source}
