"""CSV in its dialects: commas, semicolons, tabs, bars or a `sep=` line, with any line ends."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, chain, compress, islice

import numpy as np

from catchment.inputs.error_collector import refusal
from catchment.inputs.files.budget import HEADER_ROWS, MOST_COLUMNS, Budget, check_rows, is_sparse
from catchment.inputs.files.text import as_utf8, opening
from catchment.inputs.grid import BATCH, Grid, transpose
from catchment.model import limits

_DELIMITERS = "\t;,|"
_SEP_LINE = re.compile(r'"?sep=([^\w"\r\n])"?[;,\t]*[\r\n]', re.IGNORECASE)
_WORD = re.compile(r"\s*[^\W\d]")
_LINE_END = re.compile(r"\r\n?|\n")
_END_OF_FILE = b"\x1a"


def _delimiter(start: str) -> str:
    """The one that splits a line into the most words, with the most lines of that width: a header and its rows.

    Counting words keeps decimal commas from passing for separators.
    """
    lines = [line for line in start.splitlines()[:HEADER_ROWS] if line.strip()]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [re.sub(r'"[^"]*"', lambda quoted: quoted[0][1:2], line).split(delimiter) for line in lines]
        widths = Counter(map(len, rows))
        words = [(sum(bool(_WORD.match(cell)) for cell in row), len(row)) for row in rows if len(row) > 1]
        return max(((count * min(widths[width], 2), widths[width]) for count, width in words), default=(0, 0))

    return max(_DELIMITERS, key=merit)


def read_csv(content: bytes, name: str, budget: Budget) -> Grid:
    content = as_utf8(content, name).rstrip(_END_OF_FILE)
    start = opening(content)
    declared = _SEP_LINE.match(start)
    delimiter = declared[1] if declared else _delimiter(start)
    check_rows(name, max(content.count(b"\n"), content.count(b"\r")))
    if budget.cells + content.count(delimiter.encode()) > limits.MAX_CELLS:
        raise refusal("too_many_cells", name, most=limits.MAX_CELLS)
    records = _Records(name)
    columns = transpose(chain.from_iterable(records.read(content, delimiter, int(bool(declared)))), share_text=True)
    budget.spend_cells(name, len(records.lines), len(columns))
    lines, fields = np.array(records.lines, np.int64), np.array(records.fields, np.int64)
    return Grid("csv", name, columns, lines, fields=fields, delimiter=delimiter)


def _starts(rows: list[list[str]], first: int) -> list[int]:
    """The line on which each row starts, and the line after the last. Quoted values may hold line ends."""
    return list(accumulate((1 + len(_LINE_END.findall(" ".join(row))) for row in rows), initial=first))


class _Records:
    """Reads the filled rows, and notes the line on which each starts and its number of fields."""

    def __init__(self, name: str) -> None:
        self.name, self.widest, self.cells = name, 0, 0
        self.lines, self.fields = array("q"), array("q")

    def read(self, content: bytes, delimiter: str, skipped: int) -> Iterator[list[list[str]]]:
        """In batches, so that no Python code runs for each row."""
        text = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")
        reader = csv.reader(islice(text, skipped, None), delimiter=delimiter, skipinitialspace=True, strict=True)
        while True:
            first = reader.line_num + skipped + 1
            rows: list[list[str]] = []
            try:
                rows.extend(islice(reader, BATCH))
            except csv.Error:
                raise refusal("bad_quotes", f"{self.name}:{_starts(rows, first)[-1]}") from None
            if not rows:
                return
            lines = range(first, reader.line_num + skipped + 1)
            filled = list(map(any, rows))
            self.lines.extend(compress(lines if len(lines) == len(rows) else _starts(rows, first), filled))
            rows = list(compress(rows, filled))
            self._note_widths(list(map(len, rows)))
            yield rows

    def _note_widths(self, widths: list[int]) -> None:
        """Short lines are padded to the widest, so one very wide line would multiply the size."""
        self.fields.extend(widths)
        self.widest, self.cells = max([self.widest, *widths]), self.cells + sum(widths)
        if self.widest > MOST_COLUMNS or is_sparse(self.widest * len(self.lines), self.cells):
            line = self.lines[self.fields.index(self.widest)]
            raise refusal("too_many_fields.stray", f"{self.name}:{line}", count=self.widest)
