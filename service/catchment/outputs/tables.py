"""A report's tables, by column and under their public names. Every format starts from these."""

from dataclasses import fields

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.model.closures import closed_by_dates, day_planned
from catchment.model.region import Region
from catchment.model.report import FLOWS, Loads, Report, Transfer
from catchment.model.risk import how_often
from catchment.outputs.columnar import Values, by_column, pick


def overloaded(load_m3: Floats, usable_m3: Floats) -> Bools:
    return load_m3 > usable_m3 + TOLERANCE_M3


def risk_words(report: Report) -> list[str | None]:
    """How often each open shop runs out."""
    chances = np.where(report.shut, np.nan, report.loads.overflow_risk)
    return [how_often(chance) for chance in chances.tolist()]


def assignments(report: Report) -> dict[str, Values]:
    plan, ids = report.plan, report.region.retailers.ids
    return {
        "postcode": pick(report.region.postcodes.codes, plan.postcode),
        "flow": pick(FLOWS, plan.flow),
        "retailer_id": pick(ids, plan.retailer),
        "distance_m": plan.distance_m,
        "nearest_retailer_id": pick(ids, plan.nearest),
        "extra_distance_m": plan.distance_m - plan.nearest_m,
        "reason": plan.reason,
        "reason_text": plan.reason_text,
        **_usual(report),
    }


def _usual(report: Report) -> dict[str, Values]:
    """Empty where nothing changes after the closure, so that there an edit of the shop by hand is what counts."""
    plan = report.plan
    if plan.usual is None:
        return {}
    return {
        "usual_retailer_id": pick(report.region.retailers.ids, np.where(plan.usual == plan.retailer, NONE, plan.usual))
    }


def outside_area(report: Report) -> Bools:
    """The shops of `report.region` that stand outside the area and get none of its postcodes."""
    outside, rows = report.region.outside, np.arange(len(report.region.retailers))
    return np.isin(rows, outside.neighbours if outside else []) & (report.loads.postcodes == 0)


def retailers(report: Report) -> dict[str, Values]:
    """The shops of `report.region`, which the plan's rows refer to."""
    if report.all_loads is None:
        return _retailers(report.region, report.loads) | _left_out(report)
    loads = report.all_loads.take(report.region.given_retailers)
    return _retailers(report.region, loads) | {"outside_area": outside_area(report)} | _left_out(report)


def _left_out(report: Report) -> dict[str, Values]:
    """In a choice, a shop that is left out counts as closed."""
    return {"closed": report.shut, "left_out": report.left_out} if report.choice else {}


def all_retailers(report: Report) -> dict[str, Values]:
    """Every shop of the input, also with an area."""
    if report.all_loads is None:
        return retailers(report)
    given = report.region.as_given
    closed = given.retailers.closed | closed_by_dates(given.retailers, day_planned(report.region))
    outside = np.ones(len(closed), bool)
    outside[report.region.given_retailers] = outside_area(report)
    left_out = np.isin(np.arange(len(closed)), report.region.given_retailers[report.left_out])
    table = _retailers(given, report.all_loads) | {"closed": closed | left_out, "outside_area": outside}
    return table | {"left_out": left_out} if report.choice else table


def _retailers(region: Region, loads: Loads) -> dict[str, Values]:
    return {
        "retailer_id": region.retailers.ids,
        "name": region.retailers.names,
        "closed": region.retailers.closed,
        "capacity_m3": region.capacity_m3,
        "capacity_source": region.capacity_sources,
        "reserved_m3": region.retailers.reserved_m3,
        **{field.name: getattr(loads, field.name) for field in fields(loads)},
        "over_capacity": overloaded(loads.load_m3, loads.usable_m3),
    }


def moved_rows(report: Report) -> Ints:
    return np.array([change.row for change in report.changes], dtype=np.intp)


def changes(report: Report) -> dict[str, Values]:
    plan, ids, rows = report.plan, report.region.retailers.ids, moved_rows(report)
    return {
        "postcode": pick(report.region.postcodes.codes, plan.postcode[rows]),
        "flow": pick(FLOWS, plan.flow[rows]),
        "from_retailer_id": pick(ids, plan.current[rows]),
        "to_retailer_id": pick(ids, plan.retailer[rows]),
        "parcels": plan.parcels[rows],
        "volume_m3": plan.volume_m3[rows],
        "distance_change_m": plan.distance_m[rows] - plan.current_m[rows],
        "reason": [change.reason for change in report.changes],
        "reason_text": [change.reason_text for change in report.changes],
    }


def transfers(report: Report) -> dict[str, Values]:
    table, ids = by_column(Transfer, report.transfers), report.region.retailers.ids
    source, target = table.pop("source"), table.pop("target")
    return {"from_retailer_id": pick(ids, source), "to_retailer_id": pick(ids, target), **table}
