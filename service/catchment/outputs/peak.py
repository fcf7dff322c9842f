"""A plan for more demand, in sentences and as a table: where it breaks first, and what cures it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from catchment.model.catalogue import counted, text
from catchment.model.report import Peak, Report
from catchment.outputs.columnar import Columns, records
from catchment.outputs.cures import NAMED_SHOPS, cure_line
from catchment.outputs.tables import overloaded


def at_first_break(report: Report) -> Report | None:
    """For drawing only: the usual plan, with the loads that it has when its first shops are over capacity."""
    peak = report.peak
    if peak is None or peak.first_percent is None:
        return None
    load, usable = peak.load_m3 * (1 + peak.first_percent / 100), report.region.usable_m3
    loads = replace(
        report.loads, load_m3=load, usable_m3=usable, nearest_rule_load_m3=0 * load, overflow_risk=np.nan * load
    )
    return replace(report, plan=replace(report.plan, retailer=peak.usual), loads=loads, peak=None)


def break_line(report: Report, peak: Peak) -> str:
    plan = text("peak.plan.current" if peak.is_current else "peak.plan.usual")
    first = at_first_break(report)
    if first is None:
        return text("peak.holds", plan=plan)
    over = np.flatnonzero(overloaded(first.loads.load_m3, first.loads.usable_m3))
    rows = over[np.argsort(peak.breaks_at_percent[over], kind="stable")].tolist()
    shops = ", ".join(map(report.region.retailers.label, rows[:NAMED_SHOPS]))
    if len(rows) > NAMED_SHOPS:
        shops = text("peak.and_more", names=shops, shops=counted(len(rows) - NAMED_SHOPS, "shop"))
    key = "peak.breaks" if peak.first_percent else "peak.broken"
    return text(key, plan=plan, percent=peak.first_percent, shops=shops)


def demand_lines(report: Report) -> Iterator[str]:
    percent, peak = report.region.settings.demand_change_percent, report.peak
    if percent:
        yield text("peak.demand", percent=percent)
    if peak is None:
        return
    yield break_line(report, peak)
    if peak.fits_until_percent is not None:
        yield text("peak.fits_until", percent=peak.fits_until_percent)
    if peak.cure is None:
        yield from [text("peak.no_cure")] if report.summary.overloaded_retailers else []
    elif len(extra := peak.cure.extra_capacity_m3) > NAMED_SHOPS:
        yield text("peak.cure", count=len(extra), m3=sum(extra))
    elif not (report.advice and report.advice.cure):
        yield cure_line(report, peak.cure)


def peak_table(report: Report, peak: Peak) -> Columns:
    """The shops that have a load or need shelves, in the order in which they break."""
    shops, capacity = report.region.retailers, report.region.capacity_m3
    cure = dict(zip(peak.cure.retailer_ids, peak.cure.extra_capacity_m3, strict=True)) if peak.cure else {}
    order = np.argsort(peak.breaks_at_percent, kind="stable").tolist()
    rows = [row for row in order if peak.load_m3[row] > 0 or shops.ids[row] in cure]
    extra = np.array([cure.get(shops.ids[row], np.nan) for row in rows])
    return {
        "retailer_id": [shops.ids[row] for row in rows],
        "name": [shops.names[row] for row in rows],
        "breaks_at_percent": peak.breaks_at_percent[rows],
        "usual_load_m3": peak.load_m3[rows],
        "usable_m3": report.region.usable_m3[rows],
        "capacity_m3": capacity[rows],
        "extra_capacity_m3": extra,
        "needed_capacity_m3": capacity[rows] + extra,
    }


def peak_member(report: Report) -> dict[str, Any]:
    """For JSON. Only a plan for more demand has it."""
    if (peak := report.peak) is None:
        return {}
    figures = {name: getattr(peak, name) for name in ("is_current", "first_percent", "fits_until_percent", "cure")}
    return {"peak": {**figures, "usual_distance_m": peak.distance_m, "retailers": records(peak_table(report, peak))}}
