"""A list of postcodes with their coordinates, searched by PC6, PC5 or PC4."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from catchment.model.arrays import Floats, Ints
from catchment.model.postcode_ranges import is_range, span

Keys = NDArray[np.bytes_]
Names = NDArray[np.object_]
_AFTER_Z = b"~"


@dataclass(frozen=True, eq=False)
class Places:
    """Different postcodes in ascending order, so that each PC4 and PC5 is one stretch. A town may be empty."""

    keys: Keys
    x: Floats
    y: Floats
    towns: Names | None = None

    @classmethod
    def of(cls, codes: Sequence[str] | Keys, x: Floats, y: Floats, towns: Names | None = None) -> "Places":
        """A postcode that occurs more than once, as in a list of addresses, gets the mean of its points."""
        keys, first, which, counts = np.unique_all(np.array(codes, "S6"))
        east, north = (np.bincount(which, axis, len(keys)) / counts for axis in (x, y))
        return cls(keys, east, north, None if towns is None else towns[first])

    def __len__(self) -> int:
        return len(self.keys)

    @cached_property
    def codes(self) -> tuple[str, ...]:
        return tuple(self.keys.astype(str).tolist())

    @cached_property
    def _sums(self) -> NDArray[np.complex128]:
        return np.concatenate([[0], np.cumsum(self.x + 1j * self.y)])

    def take(self, rows: NDArray[np.bool_] | Ints) -> "Places":
        return Places(self.keys[rows], self.x[rows], self.y[rows], None if self.towns is None else self.towns[rows])

    def stretches(self, first: Keys, last: Keys) -> tuple[Ints, Ints]:
        """Where the postcodes from each `first` up to and including all within `last` start and end."""
        return np.searchsorted(self.keys, first), np.searchsorted(self.keys, np.strings.add(last, _AFTER_Z))

    def find(self, codes: Sequence[str]) -> tuple[Floats, Floats, Ints]:
        """Each postcode's point, and how many of its characters were found: 0, with NaN, if not even its PC4.

        An area or range that is not listed itself lies at the mean of the postcodes within it.
        """
        wanted = np.array(codes, "S6")
        points, found = np.full(len(wanted), complex(np.nan, np.nan)), np.zeros(len(wanted), np.int64)
        lengths = np.strings.str_len(wanted)
        if len(self):  # Nearly all are listed as they are, which one search shows.
            at = np.minimum(np.searchsorted(self.keys, wanted), len(self) - 1)
            listed = self.keys[at] == wanted
            points[listed], found[listed] = self.x[at[listed]] + 1j * self.y[at[listed]], lengths[listed]
        for length in (6, 5, 4):
            rows = np.flatnonzero((found == 0) & (lengths >= length))
            areas = wanted[rows].astype(f"S{length}")
            start, end = self.stretches(areas, areas)
            rows, areas, start, end = (each[end > start] for each in (rows, areas, start, end))
            points[rows], found[rows] = self.x[start] + 1j * self.y[start], length
            if (unlisted := self.keys[start] != areas).any():
                points[rows[unlisted]] = ((self._sums[end] - self._sums[start]) / (end - start))[unlisted]
        for row, code in enumerate(codes) if is_range("".join(codes)) else ():
            if is_range(code):
                first, last = span(code)
                low, high = np.searchsorted(self.keys, [code.partition("-")[0].encode(), last.encode() + _AFTER_Z])
                if high > low:
                    points[row], found[row] = (self._sums[high] - self._sums[low]) / (high - low), len(code)
                elif found[row] and first[:4] != last[:4]:
                    points[row], found[row] = np.nan, 0
        return points.real.copy(), points.imag.copy(), found
