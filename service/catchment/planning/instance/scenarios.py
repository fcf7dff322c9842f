"""A region as a scenario changes it."""

from dataclasses import replace

import numpy as np

from catchment.model.arrays import NONE
from catchment.model.notice import text
from catchment.model.region import Distances, Region, Scenario, ShopChange
from catchment.model.settings import SETTING_COLUMNS
from catchment.planning.instance.rules import detour_factor


def usual_scenarios(region: Region) -> tuple[Scenario, ...]:
    """What to compare where the user named nothing."""
    percents = (region.settings.demand_change_percent + step for step in (10.0, 20.0))
    found = [Scenario(text("scenario.growth", percent=percent), percent) for percent in percents]
    if region.settings.beta < 1:
        found.append(Scenario(text("scenario.no_buffer"), beta=1.0))
    if region.postcodes.has_flows:
        split = not region.settings.split_flows
        found.append(Scenario(text("scenario.split" if split else "scenario.joined"), split_flows=split))
    return tuple(found)


def _with_new_shop(region: Region, shop: ShopChange) -> Region:
    """Postcodes with listed distances reach it by the region's usual detour over the straight line."""
    old, distances, postcodes = region.retailers, region.distances, region.postcodes
    place = np.array([shop.x, shop.y], float)
    rows = np.unique(distances.postcode)
    metres = detour_factor(region) * np.hypot(postcodes.x[rows] - place[0], postcodes.y[rows] - place[1])
    listed = Distances(
        np.append(distances.postcode, rows),
        np.append(distances.retailer, np.full(len(rows), len(old))),
        np.append(distances.metres, metres),
    )
    return replace(region, retailers=old.extended(shop.retailer_id), distances=listed)


def _with_change(region: Region, shop: ShopChange) -> Region:
    if shop.retailer_id not in region.retailers.ids:
        region = _with_new_shop(region, shop)
    row = region.retailers.ids.index(shop.retailer_id)
    undated = {} if shop.closed is None else dict.fromkeys(("closed_from", "closed_until"), np.datetime64("NaT"))
    return replace(region, retailers=region.retailers.changed(row, vars(shop) | undated))


def applied(region: Region, scenario: Scenario) -> Region:
    """Its settings replace the region's, also a change in demand. Locks on a shop that it closes are released."""
    for shop in scenario.shops:
        region = _with_change(region, shop)
    postcodes = region.postcodes
    stranded = ((postcodes.current != NONE) & region.retailers.closed[postcodes.current]).any(axis=1)
    chosen = {name: value for name, value in vars(scenario).items() if name in SETTING_COLUMNS and value is not None}
    return replace(
        region,
        postcodes=replace(postcodes, locked=postcodes.locked & ~stranded),
        settings=replace(region.settings, **chosen),
    )


def _shop_words(region: Region, shop: ShopChange) -> list[str]:
    if shop.retailer_id not in region.retailers.ids:
        capacity = region.settings.default_capacity_m3 if shop.capacity_m3 is None else shop.capacity_m3
        return [text("scenario.new_shop", retailer=shop.retailer_id, capacity=capacity or 0.0)]
    said = {"closes": shop.closed, "opens": shop.closed is False}
    said |= {"resized": shop.capacity_m3 is not None, "relocated": shop.x is not None}
    retailer = region.retailers.label(region.retailers.ids.index(shop.retailer_id))
    return [text(f"scenario.{key}", retailer=retailer, capacity=shop.capacity_m3) for key in said if said[key]]


def describe(region: Region, scenario: Scenario) -> str:
    percent = scenario.demand_change_percent
    words = (
        [] if percent in (None, region.settings.demand_change_percent) else [text("scenario.growth", percent=percent)]
    )
    words += [word for shop in scenario.shops for word in _shop_words(region, shop)]
    words += [text(f"scenario.{n}", percent=100 * share) for n in ("alpha", "beta") if (share := getattr(scenario, n))]
    if scenario.split_flows is not None:
        words.append(text("scenario.split" if scenario.split_flows else "scenario.joined"))
    return "; ".join(words) or text("scenario.unchanged")
