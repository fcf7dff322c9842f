"""Values that are allowed, but that do not agree with each other and were probably meant otherwise."""

import math

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.region.settings import Chosen
from catchment.inputs.tables.rows import Rows, Tables
from catchment.model.arrays import Bools
from catchment.model.region import Region
from catchment.model.schema import CAPACITY

_LARGEST_SHOP_M3 = 500
_ROOMY_SHOP_M3 = 15
_FAR_TOO_MUCH = 12
"""Space over demand. A capacity in parcels makes it about 50 times too large, and one in litres 1000 times."""
_FAR_TOO_LITTLE = 0.15
_USUAL_RATIO = 1.5
_LARGEST_PARCEL_M3, _SMALLEST_PARCEL_M3 = 1, 0.0005
_LOWEST_BUFFER = 0.3
_DEMAND = (("parcels", "volume_m3"), ("parcels_2tna", "volume_2tna_m3"), ("parcels_asia", "volume_asia_m3"))


def warn_of_likely_slips(region: Region, tables: Tables, chosen: Chosen, problems: ErrorCollector) -> None:
    """Litres or parcels typed as m³, demand of another period, and a safety buffer typed as the share to keep free."""
    shops, homes = tables["retailers"], tables["postcodes"]
    space = float(region.capacity_m3[~region.retailers.closed].sum())
    volume = float(np.nansum(region.postcodes.volume_m3))
    odd_capacity = _check_capacity(region, shops, problems)
    short = 0 < space < _FAR_TOO_LITTLE * volume
    odd_volume = _check_volumes(homes, _on_a_sheet(homes) or odd_capacity or space < volume / 2, problems)
    given = homes.origin.columns if homes.origin else {}
    column = next((name for pair in _DEMAND for name in pair[::-1] if name in given and homes.has(name)), None)
    parcels = float(np.nansum(region.postcodes.parcels))
    places = shops["capacity_parcels"][~region.retailers.closed]
    if (places > 0).any():
        if 0 < places.sum() < _FAR_TOO_LITTLE * parcels:
            figures = {"parcels": parcels, "places": places.sum(), "times": parcels / places.sum()}
            problems.warn("demand_far_off.parcels", homes.locate(None, column), **figures)
    elif short and not odd_volume and (region.capacity_m3[~region.retailers.closed] > 0).mean() > 0.5:
        problems.warn("demand_far_off", homes.locate(None, column), volume=volume, space=space, times=volume / space)
    elif 0 < volume < _SMALLEST_PARCEL_M3 * parcels and space > _FAR_TOO_MUCH * volume:
        problems.warn("demand_far_off.small", homes.locate(None, column), litres=1000 * volume / parcels)
    beta = chosen.settings.beta
    if _on_a_sheet(tables["settings"]) and beta <= _LOWEST_BUFFER:
        problems.warn("low_buffer", chosen.places.get("beta"), percent=100 * beta, rest=100 * (1 - beta))


def _on_a_sheet(rows: Rows) -> bool:
    return bool(rows.origin and rows.origin.style == "sheet")


def _check_capacity(region: Region, rows: Rows, problems: ErrorCollector) -> bool:
    """By the median, since one huge shop is a way to say "no limit". True if it was named."""
    capacity, is_open = rows["capacity_m3"], ~region.retailers.closed
    typed = is_open & (capacity > 0)
    if not typed.any():
        return False
    median = float(np.quantile(capacity[typed], 0.5, method="lower"))
    space = median * int(is_open.sum())
    volume, parcels = (float(np.nansum(each)) for each in (region.postcodes.volume_m3, region.postcodes.parcels))
    if median >= _ROOMY_SHOP_M3 and volume > 0 and parcels > 0 and space >= _FAR_TOO_MUCH * volume:
        as_parcels, as_litres = (abs(math.log(space / _USUAL_RATIO / demand)) for demand in (parcels, 1000 * volume))
        key = "like_parcels" if as_parcels < as_litres and median < 4 * _LARGEST_SHOP_M3 else "like_litres.space"
        row = int((typed & (capacity >= median)).argmax() if key != "like_parcels" else typed.argmax())
        values = {
            "median": shown(median),
            "times": space / volume,
        }
        problems.warn(key, rows.locate(row, "capacity_m3"), **values)
        return True
    if median >= _LARGEST_SHOP_M3:
        _warn_once(rows, typed & (capacity >= _LARGEST_SHOP_M3), CAPACITY.name, "like_litres.shop", problems)
    return median >= _LARGEST_SHOP_M3


def _check_volumes(rows: Rows, matters: bool, problems: ErrorCollector) -> bool:
    """A program may count in units of its own, so there a bulky parcel `matters` only beside another sign."""
    found = False
    for parcels, volume in _DEMAND if matters else ():
        bulky = (rows[volume] > _LARGEST_PARCEL_M3 * np.maximum(rows[parcels], 1)) & rows.given(parcels)
        _warn_once(rows, bulky, volume, "like_litres.parcels", problems)
        found |= bool(bulky.any())
    return found


def _warn_once(rows: Rows, mask: Bools, column: str, key: str, problems: ErrorCollector) -> None:
    """Once for a column, since the slip is mostly in all of it."""
    if mask.any():
        row = int(mask.argmax())
        problems.warn(key, rows.locate(row, column), value=shown(rows[column][row]), count=int(mask.sum()))
