"""A shop's name serves as its id: in a list without ids, and where another list refers to the shop."""

from collections import Counter
from dataclasses import replace

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.names import fold
from catchment.inputs.tables.references import match_ids
from catchment.inputs.tables.rows import Rows, Tables
from catchment.model.arrays import NONE

_REFERRING = ("postcodes", "distances", "barred")
"""In the other tables, an unknown id may be a new shop or one that has gone."""


def with_ids(tables: Tables, problems: ErrorCollector) -> Tables:
    shops = _with_own_ids(tables["retailers"])
    referring = {name: _with_ids_for_names(tables[name], shops, problems) for name in _REFERRING}
    return replace(tables, rows={**tables.rows, "retailers": shops, **referring})


def _with_ids_for_names(rows: Rows, shops: Rows, problems: ErrorCollector) -> Rows:
    """Only a name that one shop has, and that is no id. Programs must give ids."""
    if not rows.origin or rows.origin.style == "json" or not shops.has("name"):
        return rows
    times = Counter(map(fold, shops["name"]))
    ids = {fold(name): own for name, own in zip(shops["name"], shops["retailer_id"], strict=True) if fold(name)}
    values = dict(rows.values)
    for column in (name for name in values if rows.table[name].kind == "id"):
        given = list(dict.fromkeys(values[column].tolist()))
        unknown = (
            each
            for each, row in zip(given, match_ids(given, shops["retailer_id"].tolist()), strict=True)
            if row == NONE
        )
        if meant := {name: ids[fold(name)] for name in unknown if fold(name) in ids and times[fold(name)] == 1}:
            name, cells = next(iter(meant)), values[column].tolist()
            problems.warn(
                "name_as_id", rows.locate(cells.index(name), column), name=shown(name), retailer_id=meant[name]
            )
            values[column] = np.array([meant.get(cell, cell) for cell in cells], object)
    return replace(rows, values=values)


def _with_own_ids(shops: Rows) -> Rows:
    """Branches of a chain share a name, so they get their postcode after it."""
    if not shops.origin or shops.origin.columns.get("name", 0) != shops.origin.columns.get("retailer_id"):
        return shops
    names = shops["retailer_id"].tolist()
    times = Counter(names)
    ids = [
        f"{name} {postcode}".strip() if name and times[name] > 1 else name
        for name, postcode in zip(names, shops["postcode"], strict=True)
    ]
    values = {**shops.values, "retailer_id": np.array(ids, object), "name": np.array(names, object)}
    return replace(shops, values=values, filled={**shops.filled, "name": shops.given("retailer_id")})
