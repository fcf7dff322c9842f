"""The warnings about trips to and from the Wadden islands."""

import numpy as np

from catchment.model.notice import Notice, notice
from catchment.model.region import Region
from catchment.model.report import Plan
from catchment.planning.instance.islands import ISLANDS, can_stay, crossing, land_of
from catchment.planning.instance.rules import barred_pairs, listed_pairs


def crossing_warnings(region: Region, plan: Plan) -> list[Notice]:
    """One for each island, and cause. A lock is the user's own choice."""
    homes, shops = region.postcodes, region.retailers
    rows = np.flatnonzero(crossing(region, plan.postcode, plan.retailer) & ~homes.locked[plan.postcode])
    if not len(rows):
        return []
    postcode, retailer = plan.postcode[rows], plan.retailer[rows]
    home, shop = land_of(homes.x[postcode], homes.y[postcode]), land_of(shops.x[retailer], shops.y[retailer])
    island, needless = (
        np.where(home, home, shop),
        can_stay(region, listed_pairs(region), barred_pairs(region))[postcode],
    )
    curable = needless & (not region.settings.keep_islands)
    causes = {
        "across_the_sea": curable,
        "across_the_sea.kept": needless & ~curable,
        "across_the_sea.no_shop": ~needless,
    }
    return [
        notice(
            key,
            location=region.locate("postcodes", postcode[found[0]], "postcode"),
            postcode=homes.codes[postcode[found[0]]],
            retailer_id=shops.ids[retailer[found[0]]],
            shop=shops.label(retailer[found[0]]),
            island=name,
            count=len(set(postcode[found].tolist())),
        )
        for number, name in ISLANDS.items()
        for key, cause in causes.items()
        if len(found := np.flatnonzero(cause & (island == number)))
    ]
