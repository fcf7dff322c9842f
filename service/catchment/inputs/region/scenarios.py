"""The Scenarios table: rows with the same name form one variation of the region."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.geo.coordinates import has_coordinates
from catchment.inputs.geo.locations import Points
from catchment.inputs.tables.references import match_retailers
from catchment.inputs.tables.rows import Rows
from catchment.model import limits
from catchment.model.arrays import NONE, Bools
from catchment.model.region import Scenario, ShopChange

_OF_REGION = ("demand_change_percent", "alpha", "beta", "split_flows")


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
        lambda row: {"value": shown(change[row]), "meant": f"{change[row] * 100:.6g}"},
    )


def _optional(rows: Rows, name: str) -> list[Any]:
    """A column's values, with None for an empty cell."""
    if rows.table[name].kind == "yes_no":
        return [None if value == NONE else bool(value) for value in rows[name].tolist()]
    return _without_nan(rows[name])


def _without_nan(values: np.ndarray) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _shop_changes(
    rows: Rows, ids: Sequence[str], place: Callable[..., Points], can_assume: bool, problems: ErrorCollector
) -> list[ShopChange]:
    """One for each row; its id is empty if the row is about no shop."""
    given, retailer = rows["retailer_id"], match_retailers(rows, "retailer_id", ids, problems)
    placed = has_coordinates(rows) | rows.given("postcode")
    about_shop = placed | rows.given("closed") | rows.given("capacity_m3")
    new = (retailer == NONE) & (given != "") & any(ids)

    def refuse(mask: Bools, column: str, key: str) -> None:
        values = {"column": rows.label(column)}
        problems.errors_at(rows, mask, column, key, lambda row: {"retailer_id": given[row] or None, **values})

    refuse(about_shop & ~rows.given("retailer_id"), "retailer_id", "missing_value")
    refuse(new & ~placed, "retailer_id", "unknown_retailer.scenario")
    refuse(new & placed & ~rows.given("capacity_m3") & (not can_assume), "capacity_m3", "no_capacity.scenario")
    problems.warnings_at(
        rows, (retailer != NONE) & ~about_shop, "retailer_id", "idle_change", lambda row: {"retailer_id": given[row]}
    )
    x, y = place(rows, needed=placed)
    names = [ids[found] if found != NONE else name for found, name in zip(retailer.tolist(), given, strict=True)]
    closed, capacity = _optional(rows, "closed"), _optional(rows, "capacity_m3")
    return list(map(ShopChange, names, closed, capacity, _without_nan(x), _without_nan(y)))


def _scenario(
    name: str, members: list[int], rows: Rows, changes: list[ShopChange], problems: ErrorCollector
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
    values = _optional(rows, column)
    first = next((value for value in values if value is not None), None)
    differing = np.array([value not in (None, first) for value in values])
    details = {"name": shown(name), "column": rows.label(column)}
    problems.errors_at(rows, differing, column, "scenario_conflict", details)
    return first
