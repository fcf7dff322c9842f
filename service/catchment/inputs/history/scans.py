"""Parcel scans and weekly totals to a checked History."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.files import Source, open_source
from catchment.inputs.geo.postcode_list import stored_places
from catchment.inputs.history.weeks import read_weeks
from catchment.inputs.region.reader import read_region
from catchment.inputs.tables.detection import assign_parts
from catchment.inputs.tables.reader import read_tables
from catchment.inputs.tables.references import match_ids, positions
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.model.history import CR, HISTORY_TABLES, SCAN_FLOWS, History, Moments, Scans
from catchment.model.region import Region
from catchment.model.schema import POSTCODES, RETAILERS

LARGEST_PARCEL_M3 = 1.0
_SIDES = ("length_cm", "width_cm", "height_cm")


def _numbered(cells: NDArray[np.object_]) -> tuple[Ints, tuple[str, ...]]:
    """Each cell's place among the different texts, or NONE if it is empty."""
    texts = cells.tolist()
    distinct = tuple(sorted(set(texts) - {""}))
    return positions(texts, distinct), distinct


def _as_in_region(ids: Sequence[str], region: Region | None) -> tuple[str, ...]:
    """A scanner's 7 is the region's 007."""
    known = region.retailers.ids if region else ()
    return tuple(own if row == NONE else known[row] for own, row in zip(ids, match_ids(ids, known), strict=True))


def _volumes(rows: Rows, flow: Ints, problems: ErrorCollector) -> tuple[Floats, Bools]:
    """Typed, else from the three sides, else the mean of the flow; and which were measured. A size of 0 is none."""
    typed = rows["volume_m3"] > 0
    volume = np.where(typed, rows["volume_m3"], np.prod([rows[side] for side in _SIDES], axis=0) / 1e6)
    for column, rest in (("volume_m3", typed), ("length_cm", ~typed)):
        huge = rest & (volume > LARGEST_PARCEL_M3)
        problems.errors_at(rows, huge, column, "parcel_too_large", lambda row: {"volume": volume[row]})
    known = volume > 0
    if not known.any():
        if len(rows) and not problems.errors:
            problems.error("incomplete_scan.size", rows.locate())
    elif not known.all():
        problems.warn("size_assumed", rows.locate(int(known.argmin()), "volume_m3"), count=int((~known).sum()))
        for each in np.unique(flow[~known]):
            alike = known & (flow == each)
            volume[~known & (flow == each)] = volume[alike if alike.any() else known].mean()
    return volume, known


def _departures(rows: Rows, problems: ErrorCollector) -> Moments:
    """Where departures are dates without a time, a parcel lies there until the end of that day.

    A parcel can be handed over before the van's load is scanned in, so an earlier time on the same day is a short stay.
    """
    arrival, typed = rows["arrival"], rows["departure"]
    dates_only = not (typed > typed.astype("datetime64[D]")).any()
    departure = typed + np.timedelta64(86_399 if dates_only else 0, "s")

    def values(row: int) -> dict[str, str]:
        return {name: str(rows[name][row].item()).removesuffix(" 00:00:00") for name in ("arrival", "departure")}

    early = (departure < arrival) & (departure >= arrival.astype("datetime64[D]"))
    problems.errors_at(rows, (departure < arrival) & ~early, "departure", "departure_before_arrival", values)
    if early.any():
        problems.warn("early_pickup", rows.locate(int(early.argmax()), "departure"), count=int(early.sum()))
    return np.where(early, arrival, departure)


def _check_destinations(rows: Rows, flow: Ints, problems: ErrorCollector) -> None:
    for column, needs in (("postcode", (flow != CR) & (flow != NONE)), ("retailer_id", flow == CR)):
        if column in rows.values:
            problems.errors_at(rows, needs & ~rows.given(column), column, f"incomplete_scan.{column}")
        elif needs.any():
            problems.error("missing_column", rows.locate(), column=rows.label(column))
    if len(rows) and "departure" not in rows.values:
        problems.error("missing_column", rows.locate(), column=rows.label("departure"))


def read_history(source: Source, region: Region | None = None) -> History:
    """Raises InputError with every problem found. Retailer ids are spelt as in `region`."""
    problems = ErrorCollector()
    tables = read_tables(source, HISTORY_TABLES, problems)
    rows = tables["scans"]
    flow = positions(rows["flow"].tolist(), SCAN_FLOWS)
    _check_destinations(rows, flow, problems)
    (postcode, codes), (retailer, ids) = _numbered(rows["postcode"]), _numbered(rows["retailer_id"])
    (volume, measured), departure = _volumes(rows, flow, problems), _departures(rows, problems)
    weeks = read_weeks(tables["weeks"], np.isin(range(len(SCAN_FLOWS)), flow), problems)
    problems.raise_errors()
    ids = _as_in_region(ids, region)
    scans = Scans(flow, postcode, retailer, volume, rows["arrival"], departure, codes, ids, measured)
    return History(scans, weeks, problems.notices, tables.origins)


def region_to_forecast(history: Source, own: Source | None, overrides: Mapping[str, object]) -> Region | None:
    """The region in its `own` file, or else the one that stands beside the history. It may be unfinished."""
    if own is None and RETAILERS.name not in assign_parts(
        open_source(history), (RETAILERS, POSTCODES), ErrorCollector()
    ):
        return None
    return read_region(history if own is None else own, overrides, need_capacity=False, need_demand=False)


def listed_postcodes() -> tuple[str, ...]:
    """Those of the stored postcode list, if there is one."""
    places = stored_places()
    return places.codes if places else ()
