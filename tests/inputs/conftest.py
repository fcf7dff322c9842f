import shutil
import subprocess
from datetime import time

import pytest
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName

from catchment.inputs import Upload
from tests.inputs.sources import edited, formatted, saved, town, workbook, xlsb, xlsx


@pytest.fixture(autouse=True)
def data_dir(tmp_path, monkeypatch):
    """Each test starts without a postcode list, and leaves none behind."""
    monkeypatch.setenv("CATCHMENT_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"


def _originals():
    clean = workbook(edited(town(), "Retailers", E3="=1000+234.5", G2='=IF(1=1,"","yes")'))
    clean["Settings"]["B2"].number_format = "0%"
    clean["Retailers"]["B60000"].font = Font(bold=True)
    growth = workbook(town(Scenarios=[["scenario", "demand_change_percent"], ["Growth", 1.5]]))
    growth["Scenarios"]["B2"].number_format = "0%"
    newer = workbook(town())
    newer.defined_names["catchment_format"] = DefinedName("catchment_format", attr_text="2")
    faulty = edited(edited(town(), "Retailers", F2="=1/0", F3="=NA()"), "Postcodes", A3=time(10, 11))
    stray = edited(town(), "Postcodes", IV60000="oops")
    books = {"clean": saved(clean), "growth": saved(growth), "newer": saved(newer)}
    return books | {"faulty": xlsx(faulty), "stray": xlsx(stray), "formatted": saved(formatted()[1])}


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """Workbooks as LibreOffice calculates and saves them, by name and extension."""
    if not (program := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("libreoffice")
    originals = {f"{name}.xlsx": upload for name, upload in _originals().items()} | {"binary.xlsb": xlsb(town())}
    originals["formatted_binary.xlsb"] = xlsb(*formatted())
    for name, upload in originals.items():
        (folder / name).write_bytes(upload.content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for extension in ("xlsx", "xls", "ods"):
        command = [program, profile, "--headless", "--convert-to", extension, "--outdir", "out", *originals]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=600)
    return {path.name: Upload(path.read_bytes(), path.name) for path in (folder / "out").iterdir()}
