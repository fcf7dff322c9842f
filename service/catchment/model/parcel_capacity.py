"""Capacity that is given in parcels, turned into the one measure of space that planning knows, and back.

In a region that `counts_parcels`, that measure is the parcel: each field with m3 in its name holds parcels. A shop's
own figures in m³, which are then not used, wait in its fields for parcels. Elsewhere a capacity in parcels becomes the
m³ that so many parcels of the region's mean size take.
"""

from dataclasses import replace

import numpy as np

from catchment.model.region import Region, Scenario, ShopChange

_DIGITS = 9


def as_planned(region: Region, *, counts_parcels: bool) -> Region:
    shops, homes = region.retailers, region.postcodes
    mean = float(homes.volume_m3.sum() / homes.parcels.sum()) if homes.parcels.any() else 0.0
    region = replace(region, mean_parcel_m3=mean, counts_parcels=counts_parcels)
    region = replace(region, scenarios=tuple(_scenario_as_planned(each, region) for each in region.scenarios))
    if not counts_parcels:
        typed = np.where(np.isnan(shops.typed_m3), shops.typed_parcels * _shelf_per_parcel(region), shops.typed_m3)
        reserved = shops.reserved_m3 + np.nan_to_num(shops.reserved_parcels) * mean
        return replace(region, retailers=replace(shops, typed_m3=typed, reserved_m3=reserved))
    reserved = np.nan_to_num(shops.reserved_parcels) + shops.reserved_m3 / (mean or np.inf)
    shops = replace(
        shops,
        typed_m3=shops.typed_parcels,
        typed_parcels=shops.typed_m3,
        reserved_m3=reserved,
        reserved_parcels=shops.reserved_m3,
    )
    return replace(region, retailers=shops, postcodes=replace(homes, volume_m3=homes.parcels, given_m3=homes.volume_m3))


def as_given(region: Region) -> Region:
    """The region with each figure back in its own column, to be written."""
    shops, homes, mean = region.retailers, region.postcodes, region.mean_parcel_m3
    if not mean and not region.counts_parcels:
        return region
    if not region.counts_parcels:
        derived = np.isclose(shops.typed_m3, shops.typed_parcels * _shelf_per_parcel(region), 1e-12, 0)
        in_parcels = np.nan_to_num(shops.reserved_parcels) * mean
        reserved = np.where(in_parcels > 0, np.round(shops.reserved_m3 - in_parcels, _DIGITS), shops.reserved_m3)
        shops = replace(shops, typed_m3=np.where(derived, np.nan, shops.typed_m3), reserved_m3=reserved)
        return replace(region, retailers=shops, mean_parcel_m3=0.0)
    reserved_m3 = np.nan_to_num(shops.reserved_parcels)
    reserved = np.round(shops.reserved_m3 - reserved_m3 / (mean or np.inf), _DIGITS)
    shops = replace(
        shops,
        typed_m3=shops.typed_parcels,
        typed_parcels=shops.typed_m3,
        reserved_m3=reserved_m3,
        reserved_parcels=np.where(reserved > 0, reserved, np.nan),
    )
    volume = homes.given_m3 if homes.given_m3.shape == homes.parcels.shape else homes.parcels * mean
    return replace(
        region,
        retailers=shops,
        postcodes=replace(homes, volume_m3=volume),
        scenarios=tuple(map(_scenario_in_parcels, region.scenarios)),
        counts_parcels=False,
        mean_parcel_m3=0.0,
    )


def volumes_follow_parcels(region: Region) -> bool:
    """Whether they were worked out from the parcels. Written as if typed, they would no longer follow the setting."""
    homes = region.postcodes
    size = region.settings.parcel_volume_m3 or 0.0
    return not homes.has_volumes and bool(np.allclose(homes.volume_m3, homes.parcels * size, 1e-9, 0))


def _shelf_per_parcel(region: Region) -> float:
    """The packing efficiency is undone beforehand: whoever counts parcels has allowed for the air between them."""
    return region.mean_parcel_m3 / region.settings.alpha


def _scenario_as_planned(scenario: Scenario, region: Region) -> Scenario:
    def capacity(shop: ShopChange) -> float | None:
        parcels, m3, each = shop.capacity_parcels, shop.capacity_m3, _shelf_per_parcel(region)
        if region.counts_parcels:
            return parcels if parcels is not None or m3 is None else m3 / (each or np.inf)
        return m3 if m3 is not None or parcels is None else parcels * each

    shops = tuple(replace(shop, capacity_m3=capacity(shop), capacity_parcels=None) for shop in scenario.shops)
    return replace(scenario, shops=shops)


def _scenario_in_parcels(scenario: Scenario) -> Scenario:
    shops = tuple(replace(shop, capacity_m3=None, capacity_parcels=shop.capacity_m3) for shop in scenario.shops)
    return replace(scenario, shops=shops)
