"""Dates and times as Dutch users type them: the day comes first, unless the year does."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from operator import methodcaller
from zoneinfo import ZoneInfo

import numpy as np

from catchment.inputs.cells.parsed import Parsed, each_distinct
from catchment.inputs.cells.words import error_text
from catchment.inputs.grid import Cell, Fault
from catchment.model.arrays import Bools, Floats
from catchment.model.schema import Column

_DAY_S = 86_400
_EPOCH = date(1970, 1, 1).toordinal()
_SERIAL_OF_EPOCH = 25_569
"""Spreadsheets count days from 30 December 1899."""
_YEARS = range(1990, 2200)
_LONGEST = 64

_MONTH_NAMES = (
    *("jan januari january", "feb febr februari february", "mrt maa maart mar march", "apr april", "mei may"),
    *("jun juni june", "jul juli july", "aug augustus august", "sep sept september", "okt oktober oct october"),
    *("nov november", "dec december"),
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAY = re.compile(r"^(ma|di|wo|do|vr|za|zo|mon|tue|wed|thu|fri|sat|sun|[a-z]+da[gy])\b")
_DAY_AND_CLOCK = re.compile(r"(.+?),?(?:\s+(?:om\s+)?|(?<=[0-9])T)([0-9]{1,2}(?::|[.u](?=[0-9]{2}\b))[0-9]{2}.*)")
_CLOCK = re.compile(
    r"([0-9]{1,2})[:.u]([0-9]{2})(?:[:.]([0-9]{2})(?:[.,][0-9]+)?)?\s*(am|pm|uur|u)?\s*(z|utc|[+-][0-9]{2}(?::?[0-9]{2})?)?"
)
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?")


def parse(cells: Sequence[Cell], column: Column) -> Parsed:
    """Dutch local time, to the second for a moment and to the day for a date."""
    seconds = _plain_text(cells) if set(map(type, cells)) == {str} else np.full(len(cells), np.nan)
    rest = np.flatnonzero(np.isnan(seconds))
    slow = each_distinct([cells[row] for row in rest.tolist()], _seconds, np.nan, np.float64)
    seconds[rest] = slow.values

    def spread(mask: Bools, elsewhere: bool) -> Bools:
        whole = np.full(len(cells), elsewhere)
        whole[rest] = mask
        return whole

    moments = seconds.astype("datetime64[s]").astype("datetime64[D]" if column.kind == "date" else "datetime64[s]")
    return Parsed(moments, spread(slow.given, True), {key: spread(mask, False) for key, mask in slow.faults.items()})


class _Memo(dict[str, float]):
    """What `parse` makes of a text, worked out once; NaN for None."""

    def __init__(self, parse: Callable[[str], int | None]) -> None:
        self.parse = parse

    def __missing__(self, written: str) -> float:
        value = self.parse(written) if len(written) < _LONGEST else None
        self[written] = math.nan if value is None else value
        return self[written]


def _plain_text(cells: Sequence[str]) -> Floats:
    """The fast path, for a day and a local time of day: a million moments have few different ones. NaN for others."""
    days, clocks = _Memo(_day), _Memo(_local_clock)
    halves = map(methodcaller("partition", "T" if max(cells[:100], key=len)[10:11] == "T" else " "), cells)
    return np.array([days[day] + (clocks[clock] if len(clock) <= 8 else math.nan) for day, _, clock in halves])


def _local_clock(written: str) -> int | None:
    found = _clock(written)
    return found[0] if found and found[1] is None else None


def _seconds(cell: Cell) -> int | Fault:
    """Since 1970."""
    seconds = None
    if isinstance(cell, str) and len(cell) < _LONGEST:
        seconds = _from_text(cell)
    elif isinstance(cell, date) and cell.year in _YEARS:
        seconds = _from_date(cell)
    elif isinstance(cell, int | float):
        seconds = _from_number(cell)
    return (error_text(cell) or Fault("bad_date")) if seconds is None else seconds


def _from_date(moment: date) -> int:
    if not isinstance(moment, datetime):
        return (moment.toordinal() - _EPOCH) * _DAY_S
    offset = moment.utcoffset()
    seconds = _from_date(moment.date()) + moment.hour * 3600 + moment.minute * 60 + moment.second
    seconds += moment.microsecond >= 500_000
    return seconds if offset is None else _local(seconds - int(offset.total_seconds()))


def _from_number(number: float) -> int | None:
    """A spreadsheet's day number, or 20250131."""
    if 32_874 <= number < 100_000:
        return round((number - _SERIAL_OF_EPOCH) * _DAY_S)
    return _day(str(int(number))) if 1e7 < number < 1e8 and number == int(number) else None


def _from_text(written: str) -> int | None:
    if _SERIAL.fullmatch(written):
        return _from_number(float(written.replace(",", ".")))
    halves = _DAY_AND_CLOCK.fullmatch(written)
    start, time_of_day = (_day(halves[1]), _clock(halves[2])) if halves else (None, None)
    if start is None or time_of_day is None:
        return _day(written)
    seconds, offset = time_of_day
    return start + seconds if offset is None else _local(start + seconds - offset)


@lru_cache(maxsize=10_000)
def _day(written: str) -> int | None:
    if len(written) == 8 and written.isascii() and written.isdigit():
        parts = [written[:4], written[4:6], written[6:]]
    else:
        parts = re.findall(r"[0-9]+|[^\s0-9.,/'-]+", _WEEKDAY.sub("", written.casefold()))
    if len(parts) != 3:
        return None
    if parts[0] in _MONTHS:
        parts = [parts[1], parts[0], parts[2]]
    year, month, day = parts if len(parts[0]) == 4 else parts[::-1]
    try:
        found = date(int(year) + (2000 if len(year) == 2 else 0), _MONTHS.get(month) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return _from_date(found) if found.year in _YEARS else None


@lru_cache(maxsize=100_000)
def _clock(written: str) -> tuple[int, int | None] | None:
    """Seconds into the day, and seconds ahead of UTC if a zone is named."""
    parts = _CLOCK.fullmatch(written.casefold() or "0:00")
    if not parts:
        return None
    hour, minute, second = int(parts[1]), int(parts[2]), int(parts[3] or 0)
    if parts[4] in ("am", "pm") and hour <= 12:
        hour = hour % 12 + (12 if parts[4] == "pm" else 0)
    seconds = hour * 3600 + minute * 60 + second
    if seconds > _DAY_S or minute > 59 or second > 59:
        return None
    return seconds, None if parts[5] is None else _zone_offset(parts[5])


def _zone_offset(zone: str) -> int:
    if zone.isalpha():
        return 0
    digits = zone[1:].replace(":", "")
    return (int(digits[:2]) * 3600 + int(digits[2:] or 0) * 60) * (-1 if zone[0] == "-" else 1)


def _local(utc_seconds: int) -> int:
    return utc_seconds + _dutch_offset(utc_seconds // 3600)


@lru_cache(maxsize=100_000)
def _dutch_offset(utc_hour: int) -> int:
    moment = datetime.fromtimestamp(utc_hour * 3600, ZoneInfo("Europe/Amsterdam"))
    return int((moment.utcoffset() or timedelta()).total_seconds())
