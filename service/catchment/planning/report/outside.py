"""The report of an area: what it says of the postcodes and the shops around it."""

from dataclasses import replace

import numpy as np

from catchment.model.adoption import with_plan
from catchment.model.arrays import NONE, TOLERANCE_M3, Floats, Ints
from catchment.model.notice import Notice
from catchment.model.region import Region
from catchment.model.report import Loads, Report
from catchment.planning.instance.closures import on_its_day
from catchment.planning.instance.outside import concerned, flows_of, items_of, outside_load, splits_flows
from catchment.planning.instance.subregion import numbering, subregion
from catchment.planning.report.risk import risks_of
from catchment.planning.report.shops import about, largest

_LOADED = ("limit_m3", "load_m3", "nearest_rule_load_m3", "current_load_m3")
_SHOP_COLUMNS = ("retailer", "nearest", "nearest_rule", "current", "usual", "before_zoom")
_ABOUT_THE_PLAN = ("rule_causes_overload", "current_closed", "lock_lifted")
"""These may name a shop that gets nothing."""


def _with_utilisation(loads: Loads) -> Loads:
    return replace(loads, utilisation=loads.load_m3 / np.where(loads.usable_m3 > 0, loads.usable_m3, np.nan))


def with_outside_load(region: Region, retailer: Ints, loads: Loads) -> Loads:
    """From the loads of the planned postcodes alone. A shop that is of no concern to the area counts for nothing."""
    if region.outside is None:
        return loads
    own, outside = concerned(region, retailer), outside_load(region)
    figures = {name: own * (getattr(loads, name) + outside) for name in _LOADED}
    return _with_utilisation(replace(loads, usable_m3=own * region.usable_m3, **figures))


def filled_from_outside(region: Region, loads: Loads) -> list[Notice]:
    outside = outside_load(region) * (loads.load_m3 > 0)
    return [
        about(region, "rule_causes_overload.area", row, volume=outside[row], usable=loads.usable_m3[row])
        for row in largest(outside - loads.usable_m3, TOLERANCE_M3)
    ]


def _all_loads(report: Report, whole: Region) -> Loads:
    """For every shop of the region that was given. Postcodes, parcels and trips are those that were planned."""
    whole = on_its_day(replace(whole, settings=report.region.settings))
    rows, plan, closed = report.region.given_retailers, report.plan, whole.retailers.closed
    current, _, volume = items_of(whole.postcodes, splits_flows(whole))

    def shops_under(retailer: Ints) -> Ints:
        return items_of(with_plan(report.region, retailer).postcodes, splits_flows(whole))[0]

    def load(shops: Ints) -> Floats:
        return np.bincount(shops[shops != NONE], volume[shops != NONE], len(closed)).astype(float)

    def spread(name: str, otherwise: float) -> np.ndarray:
        figures = np.full(len(closed), otherwise, getattr(report.loads, name).dtype)
        figures[rows] = getattr(report.loads, name)
        return figures

    planned, limit = shops_under(plan.retailer), whole.usable_m3
    own = concerned(report.region, plan.retailer)
    limit[rows[own]] = report.loads.limit_m3[own]
    loads = Loads(
        *(whole.usable_m3, limit, load(planned) * ~closed, np.empty(0)),
        *(load(shops_under(plan.nearest_rule)) * ~closed, load(current)),
        *(spread("price", 0), spread("postcodes", 0), spread("parcels", 0), spread("average_distance_m", np.nan)),
        *risks_of(whole, planned, *flows_of(whole.postcodes, splits_flows(whole))),
    )
    return _with_utilisation(loads)


def for_the_area(report: Report, whole: Region) -> Report:
    """Without the shops around the area that the plan has nothing to do with. `whole` is what was `scoped`."""
    region, plan = report.region, report.plan
    if region.outside is None:
        return report
    columns = {name: shops for name in _SHOP_COLUMNS if (shops := getattr(plan, name)) is not None}
    kept = concerned(region, np.concatenate(list(columns.values())))
    if report.advice:
        advised = [more.retailer_id for more in report.advice.enlargements]
        kept |= np.isin(region.retailers.ids, advised)
    rows, own = np.flatnonzero(kept), concerned(region, plan.retailer)
    number, others = (
        numbering(rows, len(kept)),
        {each for each, mine in zip(region.retailers.ids, own, strict=True) if not mine},
    )
    return replace(
        report,
        region=subregion(region, np.arange(len(region.postcodes)), rows, region.outside.neighbours),
        plan=replace(plan, **{name: number[shops] for name, shops in columns.items()}),
        loads=report.loads.take(rows),
        transfers=tuple(
            replace(t, source=int(number[t.source]), target=int(number[t.target])) for t in report.transfers
        ),
        warnings=tuple(w for w in report.warnings if w.retailer_id not in others or w.code in _ABOUT_THE_PLAN),
        all_loads=_all_loads(report, whole),
    )
