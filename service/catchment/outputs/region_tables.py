"""A region as the tables that it could have been read from."""

from collections import defaultdict
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from catchment.model.arrays import NONE
from catchment.model.by_column import ByColumn, held_fields
from catchment.model.parcel_capacity import as_given, volumes_follow_parcels
from catchment.model.region import RECORD_TABLES, Extra, OwnColumns, Postcodes, Region, Retailers, Scenario, ShopChange
from catchment.model.schema import REGION_TABLES, SCENARIOS
from catchment.model.settings import SETTING_GROUPS
from catchment.outputs.columnar import Values, by_column, pick


def region_tables(region: Region) -> dict[str, dict[str, Values]]:
    """Every table but the settings, under the schema's names and in its order."""
    region = as_given(region)
    ids, distances = region.retailers.ids, region.distances
    found: dict[str, dict[str, Values]] = {
        "retailers": _held(region.retailers) | _typed_place(region.retailers),
        "postcodes": _postcodes(region),
        "distances": {
            "postcode": pick(region.postcodes.codes, distances.postcode),
            "retailer_id": pick(ids, distances.retailer),
            "distance_m": distances.metres,
        },
        "barred": {
            "postcode": [bar.area for bar in region.barred],
            "retailer_id": [ids[bar.retailer] for bar in region.barred],
        },
        "scenarios": _scenarios(region),
        **{table.name: {**by_column(kind, getattr(region, table.name))} for table, kind in RECORD_TABLES.items()},
    }
    for name, keys in (("retailers", ids), ("postcodes", region.postcodes.codes)):
        for column in region.said_no.keys() & found[name].keys():
            said, cells = set(region.said_no[column]), found[name][column]
            found[name][column] = [
                cell or (False if key in said else None) for key, cell in zip(keys, cells, strict=True)
            ]
    return {table.name: found[table.name] for table in REGION_TABLES if table.name in found}


def own_columns(region: Region) -> dict[str, Extra]:
    """The user's own columns, by table."""
    found = {name: _lined_up(own, _row_keys(region, name)) for name, own in region.own.items()}
    return {"retailers": region.retailers.extra, "postcodes": region.postcodes.extra, **found}


def _row_keys(region: Region, table: str) -> list[tuple[str, ...]]:
    """For each row that is written, the keys of the rows that it may stand for."""
    if table == "settings":
        return [(name,) for name in SETTING_GROUPS]
    if table == "scenarios":
        rows = [row for scenario in region.scenarios for row in _scenario_rows(scenario)]
        return [(f"{row['scenario']}|{row.get('retailer_id', '')}", f"{row['scenario']}|") for row in rows]
    return [(key,) for key in region.row_keys(table)]


def _lined_up(own: OwnColumns, wanted: list[tuple[str, ...]]) -> Extra:
    """Rows with one key keep their order. A row that is new has nothing in these columns."""
    waiting = defaultdict(list)
    for row, key in reversed(list(enumerate(own.keys))):
        waiting[key].append(row)
    sources = [[waiting[key].pop() for key in keys if waiting[key]] for keys in wanted]
    return {
        header: tuple(next((cells[row] for row in rows if cells[row] is not None), None) for rows in sources)
        for header, cells in own.cells.items()
    }


def _held(table: ByColumn) -> dict[str, Values]:
    return {held.column.name: _cells(getattr(table, name)) for name, held in held_fields(table).items()}


def _typed_place(table: Retailers | Postcodes) -> dict[str, Values]:
    """A place that was looked up stays empty, so that it follows the postcode when someone changes that."""
    looked_up = False if table.looked_up is None else table.looked_up
    return {"x": np.where(looked_up, np.nan, table.x), "y": np.where(looked_up, np.nan, table.y)}


def _cells(values: Values) -> Values:
    """Numbers stay as they are. No, an empty text and no date become an empty cell."""
    if not isinstance(values, np.ndarray):
        return [value or None for value in values]
    return _cells(values.tolist()) if values.dtype.kind in "bM" else values


def _postcodes(region: Region) -> dict[str, Values]:
    homes, ids = region.postcodes, region.retailers.ids
    parcels, volume, (main, asia) = homes.parcels.T, homes.volume_m3.T, homes.current.T
    flows = {
        "parcels_2tna": parcels[0],
        "parcels_asia": parcels[1],
        "volume_2tna_m3": volume[0],
        "volume_asia_m3": volume[1],
    }
    demand = flows if homes.has_flows else {"parcels": parcels[0], "volume_m3": volume[0]}
    if volumes_follow_parcels(region):
        demand = {name: values for name, values in demand.items() if name.startswith("parcels")}
    return {
        "postcode": homes.codes,
        **_typed_place(homes),
        **demand,
        "current_retailer_id": pick(ids, main),
        "current_retailer_id_asia": pick(ids, np.where(asia == main, NONE, asia)),
        **_held(homes),
    }


def _change(shop: ShopChange) -> dict[str, Any]:
    return asdict(shop) | ({"x": None, "y": None} if shop.postcode else {})


def _scenario_rows(scenario: Scenario) -> list[dict[str, Any]]:
    """A row for each shop that changes. What holds for the whole scenario stands on the first."""
    rows = [{"scenario": scenario.name, **_change(shop)} for shop in scenario.shops] or [{"scenario": scenario.name}]
    whole = {name: value for name, value in vars(scenario).items() if name not in ("name", "shops")}
    rows[0] |= whole
    return rows


def _scenarios(region: Region) -> dict[str, Values]:
    rows = [row for scenario in region.scenarios for row in _scenario_rows(scenario)]
    held = {"scenario", *(each.name for kind in (Scenario, ShopChange) for each in fields(kind))}
    return {column.name: [row.get(column.name) for row in rows] for column in SCENARIOS.columns if column.name in held}
