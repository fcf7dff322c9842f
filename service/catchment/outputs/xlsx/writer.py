"""Sheets as an xlsx file: openpyxl builds the skeleton, and the rows are streamed into it."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from catchment.model.origin import column_letters
from catchment.outputs.xlsx.cells import CellWriter
from catchment.outputs.xlsx.sheet import Sheet
from catchment.outputs.xlsx.skeleton import Skeleton
from catchment.outputs.xlsx.styles import FILTER_BUTTON_HEIGHT, HEADER_HEIGHT

_TEXTS = "xl/sharedStrings.xml"
_TEXTS_ENTRIES = {
    "[Content_Types].xml": (
        f'<Override PartName="/{_TEXTS}" '
        'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"/>'
    ),
    "xl/_rels/workbook.xml.rels": (
        '<Relationship Id="texts" Target="sharedStrings.xml" '
        'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/sharedStrings"/>'
    ),
}
_LINE_HEIGHT, _MOST_LINES = 15, 25
_NO_ROWS = re.compile(rb"<sheetData\s*(?:/>|></sheetData>)")
_DIMENSION = re.compile(rb'(?<=<dimension ref=")[^"]*')


def write_workbook(sheets: Iterable[Sheet], made_at: datetime | None = None) -> bytes:
    """A workbook that opens on the first sheet. The same sheets always give the same bytes."""
    pages = [page for sheet in sheets for page in sheet.paged()]
    skeleton = Skeleton(pages, made_at and made_at.astimezone(UTC).replace(tzinfo=None))
    writer = CellWriter(skeleton.style_number)
    parts = _with_texts_declared(skeleton.parts())
    frames = {f"xl/worksheets/sheet{number}.xml": page for number, page in enumerate(pages, 1)}
    file = BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as package:
        for name in sorted(parts):
            _store(package, name, filled(parts[name], frames[name], writer) if name in frames else [parts[name]])
        _store(package, _TEXTS, [writer.shared_texts()])
    return file.getvalue()


def _store(package: ZipFile, name: str, pieces: Iterable[bytes]) -> None:
    """Unlike `writestr`, this puts no time of day in the archive. One piece is packed while the next is made."""
    with package.open(name, "w") as part, ThreadPoolExecutor(1) as aside:
        written = aside.submit(part.write, b"")
        for piece in pieces:
            written.result()
            written = aside.submit(part.write, piece)
        written.result()


def _with_texts_declared(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Some releases of openpyxl declare a table of shared texts, and some do not."""
    parts.pop(_TEXTS, None)
    for name, entry in _TEXTS_ENTRIES.items():
        if b"sharedStrings" not in parts[name]:
            before, _, closing = parts[name].rpartition(b"</")
            parts[name] = before + entry.encode() + b"</" + closing
    return parts


def filled(frame: bytes, sheet: Sheet, writer: CellWriter) -> Iterator[bytes]:
    """A sheet of the skeleton, with its rows."""
    before, after = _NO_ROWS.split(frame)
    rows, columns = sheet.size
    yield _DIMENSION.sub(f"A1:{column_letters(columns)}{rows}".encode(), before) + b"<sheetData>"
    yield from writer.rows(sheet, _row_attributes(sheet))
    yield b"</sheetData>" + after


def _wrapped_lines(sheet: Sheet) -> dict[int, int]:
    """How many lines the rows with wrapped text need. Not every program works that out when it opens a file."""
    lines: dict[int, int] = {}
    for header_row, _, field in sheet.placed_fields():
        for row, value in enumerate(field.values if field.style.wrap else (), header_row + 1):
            if isinstance(value, str) and len(value) > field.width - 2:
                needed = len(textwrap.wrap(value, int(field.width) - 2, max_lines=_MOST_LINES))
                lines[row] = max(lines.get(row, 1), needed)
    return lines


def _row_attributes(sheet: Sheet) -> Callable[[int], str]:
    header = HEADER_HEIGHT + FILTER_BUTTON_HEIGHT * sheet.filtered
    heights = {**{block.row: header for block in sheet.blocks}, **sheet.heights}
    special = {row: f' ht="{lines * _LINE_HEIGHT + 2}"' for row, lines in _wrapped_lines(sheet).items()}
    special |= {row: f' ht="{height}" customHeight="1"' for row, height in heights.items()}
    if sheet.folded_rows:
        special |= dict.fromkeys(sheet.folded_rows, ' hidden="1" outlineLevel="1"')
        special[sheet.folded_rows.start - 1] = special.get(sheet.folded_rows.start - 1, "") + ' collapsed="1"'
    return lambda row: special.get(row, "")
