"""The Scenarios table: rows with the same name form one variation of the region."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from catchment.inputs.cells import python_values
from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.geo.coordinates import has_coordinates
from catchment.inputs.geo.locations import Points
from catchment.inputs.region.fields import to_records
from catchment.inputs.tables.references import match_retailers
from catchment.inputs.tables.rows import Rows
from catchment.model import limits
from catchment.model.arrays import NONE, Bools
from catchment.model.catalogue import format_number
from catchment.model.region import Scenario, ShopChange

_OF_REGION = tuple(each.name for each in fields(Scenario) if each.name not in ("name", "shops"))
_OF_SHOP = tuple(each.name for each in fields(ShopChange) if each.name not in ("retailer_id", "x", "y"))


def read_scenarios(
    rows: Rows, ids: Sequence[str], place: Callable[..., Points], can_assume: bool, problems: ErrorCollector
) -> tuple[Scenario, ...]:
    """`place` locates rows as the region's shops are. With `can_assume`, a new shop may go without a capacity."""
    if not len(rows):
        return ()
    groups: dict[str, list[int]] = {}
    for row, name in enumerate(rows["scenario"]):
        groups.setdefault(name, []).append(row)
    if len(groups) > limits.MAX_SCENARIOS:
        problems.error("too_many_scenarios", rows.locate(None, "scenario"), most=limits.MAX_SCENARIOS)
        return ()
    _warn_of_fractions(rows, problems)
    changes = _shop_changes(rows, ids, place, can_assume, problems)
    return tuple(_scenario(name, members, rows, changes, problems) for name, members in groups.items())


def _warn_of_fractions(rows: Rows, problems: ErrorCollector) -> None:
    """Excel stores 20% as 0.2, and not every format says that the cell shows a percentage."""
    change = rows["demand_change_percent"]
    tiny = (change != 0) & (np.abs(change) < 1) & bool(rows.origin and rows.origin.style == "sheet")
    problems.warnings_at(
        rows,
        tiny,
        "demand_change_percent",
        "small_percentage",
        lambda row: {"value": shown(change[row]), "meant": format_number(change[row] * 100, ".6g")},
    )


def _shop_changes(
    rows: Rows, ids: Sequence[str], place: Callable[..., Points], can_assume: bool, problems: ErrorCollector
) -> Sequence[ShopChange]:
    """One for each row; its id is empty if the row is about no shop."""
    given, retailer = rows["retailer_id"], match_retailers(rows, "retailer_id", ids, problems)
    placed = has_coordinates(rows) | rows.given("postcode")
    about_shop = placed | np.any([rows.given(name) for name in _OF_SHOP], axis=0)
    new = (retailer == NONE) & (given != "") & any(ids)

    def refuse(mask: Bools, column: str, key: str) -> None:
        values = {"column": rows.label(column)}
        problems.errors_at(rows, mask, column, key, lambda row: {"retailer_id": given[row] or None, **values})

    refuse(about_shop & ~rows.given("retailer_id"), "retailer_id", "missing_value")
    refuse(new & ~placed, "retailer_id", "unknown_retailer.scenario")
    sized = rows.given("capacity_m3") | rows.given("capacity_parcels")
    refuse(new & placed & ~sized & (not can_assume), "capacity_m3", "no_capacity.scenario")
    problems.warnings_at(
        rows, (retailer != NONE) & ~about_shop, "retailer_id", "idle_change", lambda row: {"retailer_id": given[row]}
    )
    x, y = place(rows, needed=placed)
    postcode = np.where(has_coordinates(rows), "", rows["postcode"])
    names = np.where(retailer == NONE, given, np.array([*ids, ""], object)[retailer])
    return to_records(rows, ShopChange, retailer_id=names, x=x, y=y, postcode=postcode)


def _scenario(
    name: str, members: list[int], rows: Rows, changes: Sequence[ShopChange], problems: ErrorCollector
) -> Scenario:
    own = rows.take(np.array(members))
    settings = {column: value for column in _OF_REGION if (value := _agreed(own, column, name, problems)) is not None}
    shops: dict[str, ShopChange] = {}
    for row in members:
        change = changes[row]
        if change.retailer_id and shops.setdefault(change.retailer_id, change) != change:
            place = rows.locate(row, "retailer_id")
            problems.error("scenario_conflict.shop", place, name=shown(name), retailer_id=change.retailer_id)
    return Scenario(name, shops=tuple(shops.values()), **settings)


def _agreed(rows: Rows, column: str, name: str, problems: ErrorCollector) -> Any:
    """The one value that a scenario's rows give in this column."""
    values = python_values(rows[column], rows.table[column])
    first = next((value for value in values if value is not None), None)
    differing = np.array([value not in (None, first) for value in values])
    details = {"name": shown(name), "column": rows.label(column)}
    problems.errors_at(rows, differing, column, "scenario_conflict", details)
    return first
