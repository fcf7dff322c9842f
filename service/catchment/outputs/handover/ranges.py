"""Postcodes with the same shop, joined into ranges."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, Ints
from catchment.model.handover import Handover
from catchment.model.postcode_ranges import span
from catchment.outputs.columnar import Columns


class Run(NamedTuple):
    """Every postcode of the region from the PC6 `first` up to and including `last` has this `label`."""

    first: str
    last: str
    label: int


def _follows(last: str, first: str) -> bool:
    """Letters that are not in use may be passed over within a PC4. Beyond it may lie another region's postcodes."""
    return last[:4] == first[:4] or (last[4:], first[4:], int(last[:4]) + 1) == ("ZZ", "AA", int(first[:4]))


def runs(codes: Sequence[str], labels: Ints) -> list[Run]:
    """In the order of the postcodes, which do not overlap. One with the label NONE is in no run, and ends one."""
    found: list[Run] = []
    for (first, last), label in sorted(zip(map(span, codes), labels.tolist(), strict=True)):
        if found and found[-1].label == label and _follows(found[-1].last, first):
            found[-1] = Run(found[-1].first, last, label)
        else:
            found.append(Run(first, last, label))
    return [run for run in found if run.label != NONE]


def ranges_table(handover: Handover) -> Columns:
    """All bounds are as long as the region's longest postcode, so that they can be compared as text."""
    shops, codes = handover.region.retailers, handover.region.postcodes.codes
    length = max(len(part) for code in codes for part in code.split("-"))
    rows = [
        (run, flow)
        for column, flow in enumerate(handover.flows)
        for run in runs(codes, np.where(handover.planned, handover.retailer[:, column], NONE))
    ]
    return {
        "from": [run.first[:length] for run, _ in rows],
        "to": [run.last[:length] for run, _ in rows],
        "flow": [flow for _, flow in rows],
        "retailer_id": [shops.ids[run.label] for run, _ in rows],
    }


def _between(first: str, last: str) -> str:
    return first if first == last else f"{first}–{last}"


def _pieces(ranges: Iterable[Run]) -> Iterator[tuple[str, str]]:
    """The digits, and the letters where a range is only a part of its PC4."""
    for first, last, _ in ranges:
        if (first[4:], last[4:]) == ("AA", "ZZ"):
            yield _between(first[:4], last[:4]), ""
        elif first[:4] == last[:4]:
            yield first[:4], _between(first[4:], last[4:])
        else:
            yield _between(first, last), ""


def in_words(ranges: Iterable[Run]) -> tuple[tuple[str, str], ...]:
    """For people, with the digits said once: `4811` and `AA–AK, BC`."""
    groups = groupby(_pieces(ranges), key=lambda piece: piece[0])
    return tuple((digits, ", ".join(letters for _, letters in pieces)) for digits, pieces in groups)
