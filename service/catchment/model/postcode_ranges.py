"""Ranges of postcodes, such as 4813-4815 or 4811AA-4811AK. A range is one area, written with a hyphen."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from string import ascii_uppercase


def is_range(code: str) -> bool:
    return "-" in code


def span(code: str) -> tuple[str, str]:
    """The first and the last PC6 of a postcode or a range."""
    first, _, last = code.partition("-")
    return first.ljust(6, "A"), (last or first).ljust(6, "Z")


def range_code(first: str, last: str) -> str:
    """The shortest name of this range: 4811AA to 4811ZZ is 4811, and 4813AA to 4815ZZ is 4813-4815."""
    first, last = span(f"{first}-{last}")
    while len(first) > 4 and first.endswith("A") and last.endswith("Z"):
        first, last = first[:-1], last[:-1]
    return first if first == last else f"{first}-{last}"


def whole_areas(code: str) -> Iterator[str]:
    """The fewest PC4s, PC5s and PC6s that make up a postcode or a range, in order."""
    first, last = span(code)

    def within(area: str) -> Iterator[str]:
        start, end = span(area)
        if first <= start and end <= last:
            yield area
        elif start <= last and first <= end:
            for letter in ascii_uppercase:
                yield from within(area + letter)

    for number in range(int(first[:4]), int(last[:4]) + 1):
        yield from within(str(number))


def covers(outer: str, inner: str) -> bool:
    return span(outer)[0] <= span(inner)[0] and span(inner)[1] <= span(outer)[1]


class AreaIndex:
    """Finds rows among postcodes and ranges that do not overlap."""

    def __init__(self, codes: Sequence[str]) -> None:
        self._order = sorted((row for row, code in enumerate(codes) if code), key=codes.__getitem__)
        self._codes = codes

    def touched_by(self, area: str) -> list[int]:
        """The rows that have a postcode in common with `area`, in the order of their postcodes."""
        first, last = span(area)
        start = bisect_left(self._order, first, key=lambda row: span(self._codes[row])[1])
        return self._order[start : bisect_right(self._order, last, key=lambda row: span(self._codes[row])[0])]
