"""Where the scans and the region do not cover each other."""

from collections.abc import Iterable, Iterator

import numpy as np

from catchment.model.arrays import NONE, Bools
from catchment.model.history import CR, SCAN_FLOWS, SCANS, WEEKS, History
from catchment.model.notice import InputError, Notice, notice
from catchment.planning.forecast.period import Period
from catchment.planning.forecast.places import Places

_NAMES_SHOWN = 8


def _examples(names: list[str]) -> str:
    return ", ".join(names[:_NAMES_SHOWN]) + (", …" if len(names) > _NAMES_SHOWN else "")


def listing(key: str, names: Iterable[str]) -> list[Notice]:
    """One notice that counts the names and shows the first few, or none if there are no names."""
    distinct = list(dict.fromkeys(names))
    return [notice(key, count=len(distinct), names=_examples(distinct))] if distinct else []


def _about_scans(key: str, history: History, rows: Bools, column: str) -> Iterator[Notice]:
    if rows.any():
        scans = history.scans
        numbers, names = (scans.postcode, scans.codes) if column == "postcode" else (scans.retailer, scans.ids)
        examples = _examples(sorted(names[number] for number in np.unique(numbers[rows])))
        location = history.locate(SCANS, int(rows.argmax()), column)
        yield notice(key, location=location, count=int(rows.sum()), names=examples)


def check(history: History, period: Period, places: Places) -> list[Notice]:
    """Say which scans count for nothing, or only roughly. Raises InputError if no demand can be worked out."""
    flow = history.scans.flow
    used, outside = period.used & places.inside, period.used & ~places.inside
    errors = [
        notice("no_flow_totals", location=history.locate(WEEKS), flow=name.upper())
        for number, name in enumerate(SCAN_FLOWS)
        if (flow[used] == number).any() and not period.past.national[:, number].any()
    ]
    if not (flow[used] != CR).any():
        errors.append(notice("no_scans_in_region", location=history.locate(SCANS, column="postcode")))
    if errors:
        raise InputError(errors)
    return [
        *_about_scans("scans_left_out.postcode", history, outside & (flow != CR), "postcode"),
        *_about_scans("scans_left_out.retailer", history, outside & (flow == CR), "retailer_id"),
        *_about_scans("scans_shared", history, used & (places.area != NONE), "postcode"),
        *listing("no_scans.flow", (name.upper() for n, name in enumerate(SCAN_FLOWS[:CR]) if n not in flow[used])),
    ]
