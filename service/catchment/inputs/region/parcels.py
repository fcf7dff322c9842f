"""Parcels without volumes, and capacity in parcels: how space is measured in a region."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.region.settings import Chosen
from catchment.inputs.tables.rows import Rows, Tables
from catchment.model.parcel_capacity import as_planned
from catchment.model.region import Region

USUAL_PARCEL_M3 = 0.014
_LARGEST_PARCEL_M3 = 0.5
_VOLUMES = {"parcels": "volume_m3", "parcels_2tna": "volume_2tna_m3", "parcels_asia": "volume_asia_m3"}


@dataclass(frozen=True)
class Measure:
    """`parcel_m3` stands in for volumes that are not given. It is 0 where none are needed, and None where they are."""

    counts_parcels: bool
    has_volumes: bool
    parcel_m3: float | None


def choose_measure(tables: Tables, chosen: Chosen, needed: bool, problems: ErrorCollector) -> tuple[Measure, Chosen]:
    """Plain lists have no place for a setting, so there a parcel's volume is assumed, and the result says so."""
    shops, homes, size = tables["retailers"], tables["postcodes"], chosen.settings.parcel_volume_m3
    has_volumes, has_parcels = any(map(homes.has, _VOLUMES.values())), any(map(homes.has, _VOLUMES))
    counts = _counts_parcels(tables, chosen, sized=has_volumes or size is not None)
    misspelt = any(name in homes.near_misses for name in _VOLUMES.values())
    if size is None and needed and has_parcels and tables.plain_lists and not (has_volumes or counts or misspelt):
        size, column = USUAL_PARCEL_M3, next(filter(homes.has, _VOLUMES))
        problems.warn("assumed_parcel_volume", homes.locate(None, column), litres=1000 * size)
        chosen = replace(chosen, settings=replace(chosen.settings, parcel_volume_m3=size))
    elif size is not None and size > _LARGEST_PARCEL_M3:
        problems.warn("like_litres.parcel_volume", chosen.places.get("parcel_volume_m3"), size=size, meant=size / 1000)
    if counts and not has_volumes and size is None:
        _refuse_cubic_metres(shops, "reserved_m3", "reserved_parcels", problems)
        _refuse_cubic_metres(tables["scenarios"], "capacity_m3", "capacity_parcels", problems)
    excused = (counts and not has_volumes) or "parcel_volume_m3" in chosen.refused
    return Measure(counts, has_volumes or not has_parcels, 0.0 if size is None and excused else size), chosen


def _counts_parcels(tables: Tables, chosen: Chosen, *, sized: bool) -> bool:
    """If some shop has parcels and none needs its m³. Where both are given, m³ go first if parcels have a size."""
    shops = tables["retailers"]
    is_open, in_parcels = shops["closed"] != 1, shops.given("capacity_parcels")
    typed = shops.given("capacity_m3") & (sized | ~in_parcels)
    otherwise = chosen.settings.default_capacity_m3 is not None or tables["shelves"].has("length_cm")
    return bool(in_parcels.any() and not (is_open & (typed | (~in_parcels & otherwise))).any())


def _refuse_cubic_metres(rows: Rows, name: str, instead: str, problems: ErrorCollector) -> None:
    if (mask := (rows[name] > 0) & ~rows.given(instead)).any():
        problems.error("needs_parcels", rows.locate(int(mask.argmax()), name), column=rows.label(instead))


def with_volumes(homes: Rows, measure: Measure) -> Rows:
    """With a volume wherever there are parcels without one. Volumes of the other layout count as given."""
    if measure.parcel_m3 is None or not len(homes):
        return homes
    values, filled = dict(homes.values), dict(homes.filled)
    total = homes.given("volume_m3")
    by_flow = homes.given("volume_2tna_m3") | homes.given("volume_asia_m3")
    for parcels, volume in _VOLUMES.items():
        lacking = homes.given(parcels) & ~homes.given(volume) & ~(by_flow if parcels == "parcels" else total)
        if lacking.any():
            values[volume] = np.where(lacking, homes[parcels] * measure.parcel_m3, homes[volume])
            filled[volume] = homes.given(volume) | lacking
    return replace(homes, values=values, filled=filled)


def measured(region: Region, measure: Measure, chosen: Chosen, problems: ErrorCollector) -> Region:
    """Counted parcels are all one size, and there is no air between them to allow for."""
    if measure.counts_parcels:
        settings = region.settings
        alpha = settings.alpha if "alpha" in chosen.places else 1.0
        region = replace(region, settings=replace(settings, alpha=alpha, parcel_volume_spread=0.0))
        if alpha < 1:
            problems.warn("packing_of_parcels", chosen.places["alpha"], percent=100 * alpha)
        if measure.has_volumes:
            problems.warn("volumes_not_used", region.locate("retailers", None, "capacity_parcels"))
    shops, changes = region.retailers, (shop for scenario in region.scenarios for shop in scenario.shops)
    in_shops = not np.isnan([shops.typed_parcels, shops.reserved_parcels]).all()
    if not in_shops and all(shop.capacity_parcels is None for shop in changes):
        return region
    return as_planned(region, counts_parcels=measure.counts_parcels)
