"""The size limits, checked before memory is spent."""

from dataclasses import dataclass

from catchment.inputs.error_collector import refusal, shown
from catchment.model import limits
from catchment.model.notice import TooLarge, notice
from catchment.model.origin import cell_address

MEGABYTE = 2**20
HEADER_ROWS = 100
"""The header is among this many rows, which do not count towards the limit on rows."""
MOST_COLUMNS = 16_384
_ROOMY_CELLS = 2_000_000
_SPARSEST = 30
"""Beyond the roomy size, a table may span this many cells for each one that is filled."""


def too_large(key: str, name: str, limit_bytes: int) -> TooLarge:
    return TooLarge([notice(key, location=shown(name) or None, megabytes=limit_bytes // MEGABYTE)])


def check_size(name: str, size: int) -> None:
    if size > limits.MAX_BODY_BYTES:
        raise too_large("too_large.file", name, limits.MAX_BODY_BYTES)


def check_rows(name: str, rows: int) -> None:
    if rows > limits.MAX_ROWS + HEADER_ROWS:
        raise refusal("too_many_rows", name, most=limits.MAX_ROWS)


def is_sparse(spanned: int, filled: int) -> bool:
    """Whether a table's rectangle would take far more memory than its content warrants."""
    return spanned > max(_ROOMY_CELLS, _SPARSEST * filled)


@dataclass
class Extent:
    """How far the filled cells of a sheet reach. Cells are (row, column), from 0."""

    filled: int = 0
    lowest: tuple[int, int] = (-1, -1)
    rightmost: tuple[int, int] = (-1, -1)

    def add(self, row: int, column: int, count: int = 1) -> None:
        self.filled += count
        if row > self.lowest[0]:
            self.lowest = (row, column)
        if column > self.rightmost[1]:
            self.rightmost = (row, column)

    @property
    def spanned(self) -> int:
        return (self.lowest[0] + 1) * (self.rightmost[1] + 1)


@dataclass
class Budget:
    """What one input has used so far, over all its files and sheets."""

    unpacked: int = 0
    cells: int = 0

    def spend_bytes(self, name: str, size: int) -> None:
        self.unpacked += size
        if self.unpacked > limits.MAX_UNPACKED_BYTES:
            raise too_large("too_large.unpacked", name, limits.MAX_UNPACKED_BYTES)

    def spend_cells(self, name: str, rows: int, columns: int) -> None:
        check_rows(name, rows)
        if columns > MOST_COLUMNS:
            raise refusal("too_many_columns", name, most=MOST_COLUMNS)
        self.cells += rows * columns
        if self.cells > limits.MAX_CELLS:
            raise refusal("too_many_cells", name, most=limits.MAX_CELLS)

    def spend_sheet(self, name: str, extent: Extent) -> None:
        """A sheet is held as a rectangle from A1, so one stray cell far away could take gigabytes."""
        if is_sparse(extent.spanned, extent.filled):
            row, column = extent.rightmost if extent.rightmost[1] > 100 else extent.lowest
            raise refusal("stray_cell", cell_address(name, row + 1, column + 1))
        self.spend_cells(name, extent.lowest[0] + 1, extent.rightmost[1] + 1)
