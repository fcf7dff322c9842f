"""Listed distances, held against the straight line, which no trip can beat."""

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, shown
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import NONE
from catchment.model.region import Distances, Postcodes, Retailers

_LEAST_SHARE = 0.7
_SLACK_M = {4: 1000, 5: 400, 6: 150}
"""By a postcode's length: how far from its middle another source may have started the trip. A range is as a PC4."""
_AS_KILOMETRES = (0.0007, 0.004)


def warn_of_short_distances(
    distances: Distances, rows: Rows, shops: Retailers, homes: Postcodes, problems: ErrorCollector
) -> None:
    """`rows` are those that the distances came from. A fault of the whole column is named once."""
    home, shop, metres = distances.postcode, distances.retailer, distances.metres
    if not (len(metres) and len(shops) and len(homes)):
        return
    straight = np.hypot(homes.x[home] - shops.x[shop], homes.y[home] - shops.y[shop])
    slack = np.array([_SLACK_M.get(len(code), _SLACK_M[4]) for code in homes.codes])[home]
    judged = (home != NONE) & (shop != NONE) & (straight > slack)
    short = judged & (metres < _LEAST_SHARE * straight) & (metres < straight - slack)
    in_km = short & (metres > _AS_KILOMETRES[0] * straight) & (metres < _AS_KILOMETRES[1] * straight)

    def values(row: int) -> dict[str, object]:
        return {
            "postcode": homes.codes[home[row]],
            "retailer_id": shops.ids[shop[row]],
            "shop": shops.label(shop[row]),
            "value": shown(metres[row]),
            "straight": straight[row],
            "count": int(in_km.sum()),
        }

    if in_km.sum() > max(judged.sum() / 2, 1):
        problems.warnings_at(rows, in_km & (np.cumsum(in_km) == 1), "distance_m", "distance_too_short.column", values)
    else:
        problems.warnings_at(rows, in_km, "distance_m", "distance_too_short.kilometres", values)
    problems.warnings_at(rows, short & (metres == 0), "distance_m", "distance_too_short.zero", values)
    problems.warnings_at(rows, short & ~in_km & (metres != 0), "distance_m", "distance_too_short", values)
