"""What was planned, for which day, and where the postcodes of a closed shop go."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from catchment.model.arrays import NONE
from catchment.model.catalogue import counted, text
from catchment.model.closures import day_planned, has_dates, temporarily_closed
from catchment.model.report import Report

NAMED_CLOSURES = 2
_LINE_LENGTH = 105
"""What Summary shows beside its map."""


@dataclass(frozen=True)
class Gain:
    """What the shop in row `target` takes over from a closed one."""

    target: int
    postcodes: int
    parcels: float


@dataclass(frozen=True)
class Closing:
    shop: int
    postcodes: int
    gains: tuple[Gain, ...]


def closings(report: Report) -> list[Closing]:
    """The closed shops that have postcodes, and their neighbours: the most postcodes first."""
    plan, found = report.plan, []
    if report.operation == "evaluate":
        return []
    before = plan.current if plan.usual is None else np.where(plan.current == NONE, plan.usual, plan.current)
    for shop in np.intersect1d(np.flatnonzero(report.shut), before).tolist():
        rows = np.flatnonzero(before == shop)
        groups = {target: rows[plan.retailer[rows] == target] for target in np.unique(plan.retailer[rows]).tolist()}
        gains = [Gain(to, len(set(plan.postcode[own])), float(plan.parcels[own].sum())) for to, own in groups.items()]
        found.append(Closing(shop, len(set(plan.postcode[rows])), tuple(sorted(gains, key=lambda g: -g.postcodes))))
    return sorted(found, key=lambda closing: -closing.postcodes)


def closing_line(report: Report, closing: Closing) -> str:
    shops = report.region.retailers
    key = "closing.temporary" if temporarily_closed(report.region)[closing.shop] else "closing"
    key = "closing.left_out" if report.left_out[closing.shop] else key
    return text(
        key, shop=shops.label(closing.shop), count=closing.postcodes, last=shops.closed_until[closing.shop].item()
    )


def _gain_line(report: Report, gains: Sequence[Gain]) -> tuple[str, Sequence[Gain]]:
    """A sentence with as many as fit on a line, and those that are left."""
    parts = [
        text(
            "gain.further" if at else "gain.postcodes",
            shop=report.region.retailers.label(gain.target),
            count=gain.postcodes,
        )
        for at, gain in enumerate(gains)
    ]
    count = max(sum(length < _LINE_LENGTH for length in accumulate(len(part) + 2 for part in parts)), 1)
    return ", ".join(parts[:count]) + ".", gains[count:]


def _gain_lines(report: Report, closing: Closing) -> Iterator[str]:
    """Two at most, so that they stay together at the top of Summary."""
    first, rest = _gain_line(report, closing.gains)
    yield first
    if rest:
        second, beyond = _gain_line(report, rest)
        yield text("gain.rest", count=len(rest), postcodes=sum(gain.postcodes for gain in rest)) if beyond else second


def _day_lines(report: Report) -> Iterator[str]:
    shops, day = report.region.retailers, day_planned(report.region)
    later = np.flatnonzero(shops.closed_from > np.datetime64(day))
    if len(later):
        first = int(later[shops.closed_from[later].argmin()])
        yield text("line.day.before_closure", day=day, shop=shops.label(first), first=shops.closed_from[first].item())
    elif has_dates(shops).any():
        yield text("line.day", day=day)


def scope_lines(report: Report) -> Iterator[str]:
    region, closed = report.region, closings(report)
    if region.outside:
        whole = counted(len(region.as_given.postcodes), "postcode")
        yield text("line.area", area=region.settings.area, planned=len(region.postcodes), postcodes=whole)
    for closing in closed[:NAMED_CLOSURES]:
        yield closing_line(report, closing)
        yield from _gain_lines(report, closing)
    if rest := closed[NAMED_CLOSURES:]:
        yield text("closing.more.left_out" if report.choice else "closing.more", count=len(rest))
    yield from _day_lines(report)
