"""Parcels and volume per postcode, given per flow or as totals."""

from dataclasses import dataclass

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, listed, shown
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import Bools, Floats
from catchment.model.catalogue import format_number
from catchment.model.schema import RETAILERS
from catchment.model.settings import SETTING_COLUMNS

_TOTALS = ("parcels", "volume_m3")
_FLOWS = (("parcels_2tna", "volume_2tna_m3"), ("parcels_asia", "volume_asia_m3"))
_PARCELS, _VOLUME = zip(_TOTALS, *_FLOWS, strict=True)
"""For each quantity: its total, 2TNA and ASIA columns."""


@dataclass(frozen=True, eq=False)
class Demand:
    """One column per flow. Totals stand in the first."""

    parcels: Floats
    volume_m3: Floats
    has_flows: bool


def read_demand(rows: Rows, needed: bool, problems: ErrorCollector) -> Demand:
    """An empty cell counts as zero only where the row leaves no doubt: never parcels without a volume."""
    has_flows = all(rows.has(first) or rows.has(second) for _, first, second in (_PARCELS, _VOLUME))
    if needed and len(rows) and _check_columns(rows, problems):
        _check_rows(rows, has_flows, problems)
    parcels, volume = (_amounts(rows, names, has_flows, problems) for names in (_PARCELS, _VOLUME))
    return Demand(parcels, volume, has_flows)


def _any_given(rows: Rows, names: tuple[str, ...]) -> Bools:
    return np.any([rows.given(name) for name in names], axis=0)


def _check_columns(rows: Rows, problems: ErrorCollector) -> bool:
    """Whether both quantities are there at all."""
    lacking = [names for names in (_PARCELS, _VOLUME) if not _any_given(rows, names).any()]
    if lacking == [_VOLUME]:
        cures = {"setting": SETTING_COLUMNS["parcel_volume_m3"].label, "capacity": RETAILERS["capacity_parcels"].label}
        key = "missing_value.volume" if any(name in rows.values for name in _VOLUME) else "missing_column.volume"
        rows.report_absent(_VOLUME, problems, key, question={"setting": "parcel_volume_m3"}, **cures)
        return False
    for names in lacking:
        key = "missing_value.demand" if any(name in rows.values for name in names) else "missing_column.demand"
        rows.report_absent(names, problems, key, first=rows.label(names[1]), second=rows.label(names[2]))
    return not lacking


def _check_rows(rows: Rows, has_flows: bool, problems: ErrorCollector) -> None:
    per_flow = _any_given(rows, (*_FLOWS[0], *_FLOWS[1]))
    if has_flows:
        for parcels, volume in _FLOWS:
            _check_pair(rows, (parcels,), (volume,), per_flow, problems)
        _check_pair(rows, _TOTALS[:1], _TOTALS[1:], ~per_flow, problems)
        _warn_once(rows, ~per_flow & _any_given(rows, _TOTALS), "totals_among_flows", problems)
    else:
        _check_pair(rows, _PARCELS, _VOLUME, np.ones(len(rows), bool), problems)
    _warn_once(rows, ~per_flow & ~_any_given(rows, _TOTALS), "no_demand_given", problems)


def _check_pair(
    rows: Rows, parcels: tuple[str, ...], volume: tuple[str, ...], among: Bools, problems: ErrorCollector
) -> None:
    """Parcels need a volume, and a volume needs parcels."""
    for ours, theirs in ((parcels, volume), (volume, parcels)):
        lacking = among & ~_any_given(rows, ours) & np.any([rows[name] > 0 for name in theirs], axis=0)
        column = next((name for name in ours if rows.has(name)), ours[0])
        if column in rows.values:
            problems.errors_at(rows, lacking, column, "missing_value.pair", {"column": rows.label(column)})
        elif lacking.any():
            rows.report_absent([column], problems)


def _warn_once(rows: Rows, mask: Bools, key: str, problems: ErrorCollector) -> None:
    if mask.any():
        codes = rows["postcode"][mask].tolist()
        problems.warn(key, rows.locate(int(mask.argmax()), "postcode"), count=len(codes), postcodes=listed(codes))


def _amounts(rows: Rows, names: tuple[str, ...], has_flows: bool, problems: ErrorCollector) -> Floats:
    total, flows = rows[names[0]], np.column_stack([rows[name] for name in names[1:]])
    per_flow = _any_given(rows, names[1:])
    faulty = np.any([rows.given(name) & np.isnan(rows[name]) for name in names], axis=0)
    flows = np.nan_to_num(flows)
    added = flows.sum(axis=1)
    rounding = 0.011 if names == _PARCELS else 0.0011
    problems.errors_at(
        rows,
        per_flow & ~faulty & (np.abs(total - added) > rounding + 0.01 * added),
        names[0],
        "totals_disagree",
        lambda row: {
            "column": rows.label(names[0]),
            "value": shown(total[row]),
            "added": format_number(added[row], ".6g"),
        },
    )
    whole = np.where(per_flow, added, np.nan_to_num(total))
    return np.where((per_flow & has_flows)[:, None], flows, np.column_stack([whole, np.zeros(len(rows))]))
