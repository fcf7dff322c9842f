"""Values that are allowed, but that someone at a spreadsheet has probably meant otherwise."""

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.region.settings import Chosen
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import Bools

_LARGEST_SHOP_M3 = 500
_LARGEST_PARCEL_M3 = 1
_LOWEST_BUFFER = 0.3
_DEMAND = (("parcels", "volume_m3"), ("parcels_2tna", "volume_2tna_m3"), ("parcels_asia", "volume_asia_m3"))


def warn_of_likely_slips(shops: Rows, homes: Rows, settings: Rows, chosen: Chosen, problems: ErrorCollector) -> None:
    """Litres typed as m³, and a safety buffer typed as the share to keep free."""
    capacity = shops["capacity_m3"]
    if not ((capacity > 0) & (capacity < _LARGEST_SHOP_M3)).any():  # one huge shop is a way to say "no limit"
        _warn_of_litres(shops, capacity >= _LARGEST_SHOP_M3, "capacity_m3", "like_litres.shop", problems)
    for parcels, volume in _DEMAND:
        bulky = homes[volume] > _LARGEST_PARCEL_M3 * np.maximum(homes[parcels], 1)
        _warn_of_litres(homes, bulky, volume, "like_litres.parcels", problems)
    beta = chosen.settings.beta
    if _on_a_sheet(settings) and beta <= _LOWEST_BUFFER:
        problems.warn("low_buffer", chosen.places.get("beta"), percent=100 * beta, rest=100 * (1 - beta))


def _on_a_sheet(rows: Rows) -> bool:
    return bool(rows.origin and rows.origin.style == "sheet")


def _warn_of_litres(rows: Rows, mask: Bools, column: str, key: str, problems: ErrorCollector) -> None:
    """Once for a column, since the slip is mostly in all of it."""
    if _on_a_sheet(rows) and mask.any():
        row = int(mask.argmax())
        problems.warn(key, rows.locate(row, column), value=shown(rows[column][row]), count=int(mask.sum()))
