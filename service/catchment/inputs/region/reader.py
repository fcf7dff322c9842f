"""Tables to a checked Region."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from catchment.inputs.cues.marked_rows import warn_of_marked_shops
from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.files import Source
from catchment.inputs.geo.coordinates import on_own_grid
from catchment.inputs.geo.locations import Points, known_places, locate, looked_up, warn_of_outliers
from catchment.inputs.region.addresses import per_postcode
from catchment.inputs.region.area import with_area
from catchment.inputs.region.asking import with_question
from catchment.inputs.region.closure_dates import check_closure_dates
from catchment.inputs.region.closures import with_implied_closures
from catchment.inputs.region.demand import read_demand
from catchment.inputs.region.distances_and_bars import read_bars, read_distances
from catchment.inputs.region.fields import read_records, said_no, to_columns
from catchment.inputs.region.known_contradictions import add_known_contradictions
from catchment.inputs.region.names_as_ids import with_ids
from catchment.inputs.region.original import original_of, own_columns
from catchment.inputs.region.parcels import choose_measure, measured, with_volumes
from catchment.inputs.region.plausibility import warn_of_likely_slips
from catchment.inputs.region.scenarios import read_scenarios
from catchment.inputs.region.settings import language_among, read_settings
from catchment.inputs.region.shelves import UNFINISHED_SHELVES, check_shelves, measured_rows, warn_of_typed_surveys
from catchment.inputs.region.short_distances import warn_of_short_distances
from catchment.inputs.tables.reader import read_tables
from catchment.inputs.tables.references import check_distinct_postcodes, check_unique_ids, require_retailers
from catchment.inputs.tables.rows import Rows, Tables
from catchment.model import limits
from catchment.model.arrays import NONE
from catchment.model.language import follow_input, run_in
from catchment.model.notice import InputError
from catchment.model.region import RECORD_TABLES, Postcodes, Region, Retailers
from catchment.model.schema import REGION_TABLES, SHELVES

_TABLES = tuple(UNFINISHED_SHELVES if table is SHELVES else table for table in REGION_TABLES)
_MOST_SETTINGS = 1000


def read_region(
    source: Source,
    overrides: Mapping[str, object] | None = None,
    *,
    need_capacity: bool = True,
    need_demand: bool = True,
) -> Region:
    """Read and check a region. Raises InputError with every problem found, or TooLarge.

    `overrides` replace settings. A region that is still to be surveyed or forecast does not need capacity or demand.
    """
    with run_in(language_among((overrides or {}).items())):
        try:
            return _read(source, overrides, need_capacity, need_demand)
        except InputError as error:
            raise with_question(error, source) from None


def _tables(source: Source) -> tuple[Tables, ErrorCollector]:
    """What was said before the input named its language is said again, in that language."""
    problems = ErrorCollector()
    tables = read_tables(source, _TABLES, problems)
    named = language_among(zip(tables["settings"]["setting"], tables["settings"]["value"], strict=True))
    if follow_input(named) and (problems.errors or problems.notices):
        return _tables(source)
    return tables, problems


def _read(source: Source, overrides: Mapping[str, object] | None, need_capacity: bool, need_demand: bool) -> Region:
    tables, problems = _tables(source)
    chosen = read_settings(tables["settings"], overrides or {}, problems)
    measure, chosen = choose_measure(tables, chosen, need_demand, problems)
    tables = with_ids(tables, problems)
    homes = per_postcode(with_volumes(tables["postcodes"], measure), problems)
    tables = replace(tables, rows={**tables.rows, "postcodes": homes})
    _check_counts(tables, problems)
    shops, homes, shelves = tables["retailers"], tables["postcodes"], measured_rows(tables["shelves"], problems)
    can_assume = chosen.settings.default_capacity_m3 is not None or "default_capacity_m3" in chosen.refused
    can_assume = can_assume and not measure.counts_parcels

    own_grid = on_own_grid([shops, homes])
    if own_grid:
        problems.warn("own_grid", homes.locate(None, "x"))
    home_points = locate(homes, problems, own_grid=own_grid)
    nearby = cache(partial(known_places, homes, home_points))
    place_shops = partial(locate, problems=problems, nearby=nearby, own_grid=own_grid)
    shop_points = place_shops(shops)
    warn_of_outliers([(shops, shop_points), (homes, home_points)], problems)

    retailers = _retailers(shops, shop_points, problems)
    postcodes = _postcodes(homes, home_points, retailers, need_demand, problems)
    postcodes = replace(postcodes, has_volumes=measure.has_volumes)
    distances, distance_rows = read_distances(tables["distances"], postcodes.codes, retailers.ids, problems)
    warn_of_short_distances(distances, distance_rows, retailers, postcodes, problems)
    kept = Tables({**tables.rows, "shelves": shelves, "distances": distance_rows}, ())
    records: dict[str, Any] = {
        table.name: read_records(kept[table.name], kind, retailers.ids, problems)
        for table, kind in RECORD_TABLES.items()
    }
    region = Region(
        retailers,
        postcodes,
        chosen.settings,
        distances=distances,
        barred=read_bars(tables["barred"], postcodes.codes, retailers.ids, problems),
        scenarios=read_scenarios(tables["scenarios"], retailers.ids, place_shops, can_assume, problems),
        origins=kept.origins,
        setting_rows=chosen.rows,
        overridden=chosen.overridden,
        **records,
    )
    region = replace(with_implied_closures(region, shops, problems), said_no=said_no(tables))
    check_closure_dates(region.retailers, shops, problems)
    warn_of_marked_shops(shops, region.retailers, problems)
    warn_of_likely_slips(region, tables, chosen, problems)
    warn_of_typed_surveys(region, shops, problems)
    add_known_contradictions(region, tables, problems)
    if need_capacity:
        _check_capacities(region, shops, can_assume, problems)
    if not problems.has_errors:  # Only planning needs the area, so nothing else is refused for it.
        region = with_area(region, chosen.places.get("area"), problems if need_capacity else ErrorCollector())
    problems.raise_errors()
    about_shelves = check_shelves(region)
    if need_capacity:
        region = measured(region, measure, chosen, problems)
    region = replace(region, own=own_columns(region, kept), original=original_of(region, source, tables.parts))
    return replace(region, notices=problems.notices + about_shelves)


def _check_counts(tables: Tables, problems: ErrorCollector) -> None:
    for name, most in (
        ("retailers", limits.MAX_RETAILERS),
        ("postcodes", limits.MAX_POSTCODES),
        ("settings", _MOST_SETTINGS),
    ):
        if len(tables[name]) > most:
            problems.error("too_many_rows", tables[name].locate(most), most=most)
            problems.raise_errors()


def _retailers(rows: Rows, points: Points, problems: ErrorCollector) -> Retailers:
    check_unique_ids(rows, problems)
    retailers = to_columns(rows, Retailers, x=points[0], y=points[1], looked_up=looked_up(rows))
    if len(rows) and retailers.closed.all():
        problems.error("no_open_retailer", rows.locate(0, "closed"))
    return retailers


def _postcodes(rows: Rows, points: Points, shops: Retailers, need_demand: bool, problems: ErrorCollector) -> Postcodes:
    check_distinct_postcodes(rows, problems)
    demand = read_demand(rows, need_demand, problems)
    first = require_retailers(rows, "current_retailer_id", shops.ids, problems, shops.names)
    second = require_retailers(rows, "current_retailer_id_asia", shops.ids, problems, shops.names)
    current = np.column_stack([first, np.where(second == NONE, first, second)])
    codes, (x, y) = tuple(rows["postcode"].tolist()), points
    return to_columns(
        rows, Postcodes, codes=codes, x=x, y=y, looked_up=looked_up(rows), current=current, **vars(demand)
    )


def _check_capacities(region: Region, rows: Rows, can_assume: bool, problems: ErrorCollector) -> None:
    retailers = region.retailers
    surveyed = {shelf.retailer_id for shelf in region.shelves}
    unsurveyed = np.array([bool(each) and each not in surveyed for each in retailers.ids], bool)
    lacking = unsurveyed & ~retailers.closed & ~rows.given("capacity_m3") & ~rows.given("capacity_parcels")

    def values(row: int) -> dict[str, object]:
        assumed = region.settings.default_capacity_m3
        return {"retailer_id": retailers.ids[row], "shop": retailers.label(row), "assumed": assumed or 0.0}

    if can_assume:
        problems.warnings_at(rows, lacking, "capacity_m3", "assumed_capacity", values)
    elif "capacity_parcels" in rows.values and (rows.has("capacity_parcels") or "capacity_m3" not in rows.values):
        problems.errors_at(rows, lacking, "capacity_parcels", "no_capacity", values)
    elif lacking.any() and ("capacity_m3" in rows.near_misses or not ("capacity_m3" in rows.values or surveyed)):
        rows.report_absent(["capacity_m3"], problems, "missing_column.capacity")
    else:
        problems.errors_at(rows, lacking, "capacity_m3", "no_capacity", values)
