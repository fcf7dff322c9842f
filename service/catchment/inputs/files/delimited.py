"""CSV in its dialects: commas, semicolons, tabs, bars or a `sep=` line, with any line ends."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from catchment.inputs.files.budget import HEADER_ROWS, MOST_COLUMNS, Budget, check_rows, is_sparse
from catchment.inputs.files.text import as_utf8, opening
from catchment.inputs.grid import Grid, transpose
from catchment.inputs.problems import refusal
from catchment.model import limits

_DELIMITERS = "\t;,|"
_SEP_LINE = re.compile(r'"?sep=([^\w"\r\n])"?[;,\t]*[\r\n]', re.IGNORECASE)
_WORD = re.compile(r"\s*[^\W\d]")
_LONGEST_LINE = 2**20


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


class _Records:
    """The filled rows of a file, with the line on which each starts and its number of fields."""

    def __init__(self, content: bytes, name: str, budget: Budget) -> None:
        self.name, self.room = name, limits.MAX_CELLS - budget.cells
        self.lines, self.fields = array("q"), array("q")
        start = opening(content)
        declared = _SEP_LINE.match(start)
        self._skipped = int(bool(declared))
        self.delimiter = delimiter = declared[1] if declared else _delimiter(start)
        check_rows(name, max(content.count(b"\n"), content.count(b"\r")))
        if content.count(delimiter.encode()) > self.room:
            raise refusal("too_many_cells", name, most=limits.MAX_CELLS)
        self._text = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")
        self._reader = csv.reader(
            islice(self._lines(), self._skipped, None), delimiter=delimiter, skipinitialspace=True, strict=True
        )

    def _lines(self) -> Iterator[str]:
        while line := self._text.readline(_LONGEST_LINE):
            if len(line) == _LONGEST_LINE:
                raise csv.Error
            yield line

    def __iter__(self) -> Iterator[list[str]]:
        line, widest, cells = self._skipped + 1, 0, 0
        try:
            for row in self._reader:
                if any(row) and row != ["\x1a"]:
                    self.lines.append(line)
                    self.fields.append(len(row))
                    cells += len(row)
                    if len(row) != widest:
                        widest = max(widest, len(row))
                        self._check_shape(widest, cells)
                    yield row
                line = self._reader.line_num + self._skipped + 1
        except csv.Error:
            raise refusal("bad_quotes", f"{self.name}:{line}") from None

    def _check_shape(self, widest: int, cells: int) -> None:
        """Short lines are padded to the widest, so one very wide line would multiply the size."""
        if widest > MOST_COLUMNS or is_sparse(widest * len(self.lines), cells):
            raise refusal("too_many_fields.stray", f"{self.name}:{self.lines[self.fields.index(widest)]}", count=widest)


def read_csv(content: bytes, name: str, budget: Budget) -> Grid:
    records = _Records(as_utf8(content, name), name, budget)
    columns = transpose(records, share_text=True)
    budget.spend_cells(name, len(records.lines), len(columns))
    lines, fields = np.array(records.lines, np.int64), np.array(records.fields, np.int64)
    return Grid("csv", name, columns, lines, fields=fields, delimiter=records.delimiter)
