"""A region as the tables that it could have been read from."""

from dataclasses import asdict
from typing import Any

import numpy as np

from catchment.model.arrays import NONE
from catchment.model.region import Extra, Region, Scenario, Shelf
from catchment.outputs.columnar import Values, by_column, pick

_SCENARIO_COLUMNS = (
    *("scenario", "demand_change_percent", "retailer_id", "closed", "capacity_m3", "x", "y"),
    *("alpha", "beta", "split_flows"),
)


def region_tables(region: Region) -> dict[str, dict[str, Values]]:
    """Every table but the settings, under the schema's names."""
    ids, distances = region.retailers.ids, region.distances
    return {
        "retailers": _retailers(region),
        "postcodes": _postcodes(region),
        "shelves": {**by_column(Shelf, region.shelves)},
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
    }


def own_columns(region: Region) -> dict[str, Extra]:
    """The user's own columns, by table."""
    return {"retailers": region.retailers.extra, "postcodes": region.postcodes.extra}


def _retailers(region: Region) -> dict[str, Values]:
    shops = region.retailers
    return {
        "retailer_id": shops.ids,
        "name": [name or None for name in shops.names],
        "postcode": [code or None for code in shops.postcodes],
        "x": shops.x,
        "y": shops.y,
        "capacity_m3": shops.typed_m3,
        "reserved_m3": shops.reserved_m3,
        "closed": [closed or None for closed in shops.closed.tolist()],
    }


def _postcodes(region: Region) -> dict[str, Values]:
    homes, ids = region.postcodes, region.retailers.ids
    parcels, volume, (main, asia) = homes.parcels.T, homes.volume_m3.T, homes.current.T
    flows = {
        "parcels_2tna": parcels[0],
        "parcels_asia": parcels[1],
        "volume_2tna_m3": volume[0],
        "volume_asia_m3": volume[1],
    }
    return {
        "postcode": homes.codes,
        "x": homes.x,
        "y": homes.y,
        **(flows if homes.has_flows else {"parcels": parcels[0], "volume_m3": volume[0]}),
        "current_retailer_id": pick(ids, main),
        "current_retailer_id_asia": pick(ids, np.where(asia == main, NONE, asia)),
        "locked": [locked or None for locked in homes.locked.tolist()],
    }


def _scenario_rows(scenario: Scenario) -> list[dict[str, Any]]:
    """A row for each shop that changes. What holds for the whole scenario stands on the first."""
    rows = [{"scenario": scenario.name, **asdict(shop)} for shop in scenario.shops] or [{"scenario": scenario.name}]
    rows[0] |= {
        "demand_change_percent": scenario.demand_change_percent or None,
        "alpha": scenario.alpha,
        "beta": scenario.beta,
        "split_flows": scenario.split_flows,
    }
    return rows


def _scenarios(region: Region) -> dict[str, Values]:
    rows = [row for scenario in region.scenarios for row in _scenario_rows(scenario)]
    return {name: [row.get(name) for row in rows] for name in _SCENARIO_COLUMNS}
