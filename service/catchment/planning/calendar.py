"""The closures to come: which of them collide, and whether the other shops cope."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from itertools import combinations, compress

import numpy as np
from scipy.spatial import KDTree

from catchment.model.area import Area
from catchment.model.arrays import NONE, TOLERANCE_M3, Ints
from catchment.model.calendar import Calendar, Closure, Collision, Period
from catchment.model.closures import closed_by_dates, day_planned, has_dates
from catchment.model.notice import InputError
from catchment.model.progress import OnProgress, ShouldStop
from catchment.model.region import Region
from catchment.model.risk import OFTEN
from catchment.planning.instance.area import spots
from catchment.planning.instance.arrays import has_current_plan
from catchment.planning.search.clock import start_clock
from catchment.planning.search.scope import scoped
from catchment.planning.search.trials import DISTRICT_SHOPS, WHOLE_POSTCODES
from catchment.planning.search.warm_up import warm_up
from catchment.planning.solve import solve_by
from catchment.solver.clock import Clock

_DAY = timedelta(1)


def _own_shops(region: Region) -> Ints:
    """Each postcode's current shop or, without one, the nearest that is not closed for good."""
    rows, shops = np.flatnonzero(~region.retailers.closed), region.postcodes.current[:, 0].copy()
    lacking = shops == NONE
    shops[lacking] = rows[KDTree(spots(region.retailers)[rows]).query(spots(region.postcodes)[lacking])[1]]
    return shops


def _coming(region: Region, own: Ints, day: date) -> list[int]:
    """By their first day. With an area, those of the shops that stand in it or serve it."""
    shops = region.retailers
    rows = np.flatnonzero(has_dates(shops) & ~shops.closed & ~(shops.closed_until < np.datetime64(day)))
    for_good = np.isnat(shops.closed_until[rows]) & (shops.closed_from[rows] < np.datetime64(day))
    rows = rows[~for_good | np.isin(rows, region.postcodes.current)]
    if region.area:
        rows = np.intersect1d(rows, np.union1d(region.area.retailers, own[region.area.postcodes]))
    return sorted(rows.tolist(), key=lambda row: shops.closed_from[row].item() or date.min)


def _closure(region: Region, own: Ints, row: int) -> Closure:
    shops, homes = region.retailers, own == row
    days = shops.closed_from[row].item(), shops.closed_until[row].item()
    return Closure(
        shops.ids[row], shops.names[row], *days, int(homes.sum()), float(region.postcodes.parcels[homes].sum())
    )


def _stand_ins(region: Region, own: Ints, row: int) -> Ints:
    """Per shop, for how many postcodes of this one it is the nearest other."""
    others = np.setdiff1d(np.flatnonzero(~region.retailers.closed), [row])
    nearest = KDTree(spots(region.retailers)[others]).query(spots(region.postcodes)[own == row])[1]
    return np.bincount(others[nearest] if len(others) else others, minlength=len(region.retailers))


def _collisions(region: Region, own: Ints, closures: dict[int, Closure], day: date) -> list[Collision]:
    stand_ins, found = {row: _stand_ins(region, own, row) for row in closures}, []
    for (one, a), (other, b) in combinations(closures.items(), 2):
        first = max(day, a.closed_from or day, b.closed_from or day)
        last = min(filter(None, (a.closed_until, b.closed_until)), default=None)
        if first <= (last or date.max) and (count := int(stand_ins[one][other] + stand_ins[other][one])):
            found.append(Collision((a.retailer_id, b.retailer_id), first, last, count))
    return sorted(found, key=lambda collision: collision.first_day)


def _stretches(region: Region, closures: dict[int, Closure], day: date) -> list[tuple[date, date | None, list[int]]]:
    """The first day, the last, and the shops that are closed, for each run of days that are alike."""
    starts = {max(day, closure.closed_from or day) for closure in closures.values()}
    ends = {closure.closed_until for closure in closures.values()}
    firsts = sorted(starts | {last + _DAY for last in ends if last and last < date.max})
    lasts = [*(first - _DAY for first in firsts[1:]), None]
    closed = (list(compress(closures, closed_by_dates(region.retailers, first)[list(closures)])) for first in firsts)
    return [stretch for stretch in zip(firsts, lasts, closed, strict=False) if stretch[2]]


def _around(region: Region, own: Ints, rows: list[int]) -> Area | None:
    """In a large region with a current plan, only the districts of the closed shops are solved."""
    if region.area or len(region.postcodes) <= WHOLE_POSTCODES or not has_current_plan(region):
        return region.area
    places = spots(region.retailers)
    near = np.unique(KDTree(places).query(places[rows], min(DISTRICT_SHOPS, len(places)))[1])
    return Area(np.flatnonzero(np.isin(own, near)), near) if np.isin(own, near).any() else None


def _period(region: Region, first: date, last: date | None, rows: list[int], clock: Clock) -> Period:
    period = Period(first, last, tuple(region.retailers.ids[row] for row in rows), "unknown")
    if clock.ended():
        return period
    settings = replace(region.settings, plan_date=first, advice=False, effort="quick", method="auto")
    try:
        report = solve_by(scoped(replace(region, settings=settings), clock), clock)
    except InputError as error:
        return replace(period, status="impossible", reason=error.errors[0].message)
    ids, loads = report.region.retailers.ids, report.loads
    over = loads.load_m3 > loads.usable_m3 + TOLERANCE_M3
    if over.any() and clock.ended() and not report.summary.shortage_proven:
        return period
    risky = tuple(compress(ids, (loads.overflow_risk >= OFTEN) & ~over))
    return replace(period, status=report.status, over_capacity=tuple(compress(ids, over)), often_run_out=risky)


def calendar(region: Region, *, progress: OnProgress | None = None, stop: ShouldStop | None = None) -> Calendar:
    """From the plan date on. Each period is solved as a rerun of the current plan, and they share the time limit."""
    day, own = day_planned(region), _own_shops(region)
    closures = {row: _closure(region, own, row) for row in _coming(region, own, day)}
    stretches, periods = _stretches(region, closures, day), []
    if stretches:
        warm_up(progress)
    clock = start_clock(region, progress, stop)
    for done, (first, last, rows) in enumerate(stretches):
        clock.tell("closures")
        share = clock.silent().share(min(2 / (len(stretches) - done), 1.0))
        periods.append(_period(replace(region, area=_around(region, own, rows)), first, last, rows, share))
    collisions, now = _collisions(region, own, closures, day), datetime.now(UTC).astimezone()
    return Calendar(region, now, day, tuple(closures.values()), tuple(collisions), tuple(periods), region.notices)
