"""Other programs' views of our workbooks."""

import shutil
import subprocess
from dataclasses import fields, is_dataclass
from io import BytesIO

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


def opened(content, **options):
    return openpyxl.load_workbook(BytesIO(content), **options)


def saved(book):
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def values(content):
    """Each sheet's stored values from A1, as calamine reads them; an empty cell is None."""
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    return {name: [[None if cell == "" else cell for cell in row] for row in rows] for name, rows in sheets.items()}


def table(rows, header_row=1):
    """The rows under a header, by header. Of two equal headers the left one counts."""
    header = rows[header_row - 1]
    return [dict(zip(header[::-1], row[::-1], strict=True)) for row in rows[header_row:]]


def recalculated(books, folder, *, as_they_are=False):
    """The workbooks after LibreOffice has calculated them. Passing through openpyxl drops our stored values."""
    for name, content in books.items():
        (folder / f"{name}.xlsx").write_bytes(content if as_they_are else saved(opened(content)))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    files = [f"{name}.xlsx" for name in books]
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "calculated", *files]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    return {name: (folder / "calculated" / f"{name}.xlsx").read_bytes() for name in books}


def assert_same_region(got, wanted, path="region"):
    if is_dataclass(wanted):
        for field in fields(wanted):
            if field.compare and field.name not in ("origins", "notices"):
                assert_same_region(getattr(got, field.name), getattr(wanted, field.name), f"{path}.{field.name}")
    elif isinstance(wanted, np.ndarray):
        np.testing.assert_array_equal(got, wanted, path)
    else:
        assert got == wanted, path
