"""The area of the shops that are selected on a sheet: their towns."""

import numpy as np

from catchment.inputs.geo.areas import town_around
from catchment.inputs.region.survey_forms import retailers_selected
from catchment.model.region import Region


def area_of_selection(region: Region, selection: str) -> str:
    """As the setting `area`, for rows such as `Retailers!2:4,9:9`. Raises InputError."""
    rows = retailers_selected(region, selection, "no_shops_chosen.town")
    return ", ".join(sorted({town_around(code) for code in {_postcode(region, row) for row in rows}}))


def _postcode(region: Region, row: int) -> str:
    """The shop's own, or else the nearest of the region."""
    shops, homes = region.retailers, region.postcodes
    if own := shops.postcodes[row]:
        return own
    return homes.codes[np.nan_to_num(np.hypot(homes.x - shops.x[row], homes.y - shops.y[row]), nan=np.inf).argmin()]
