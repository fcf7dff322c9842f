"""Shops in a list without ids go by their names."""

from collections import Counter
from dataclasses import replace

import numpy as np

from catchment.inputs.tables.rows import Rows


def with_own_ids(shops: Rows) -> Rows:
    """Branches of a chain share a name, so they get their postcode after it."""
    if not shops.origin or shops.origin.columns.get("name", 0) != shops.origin.columns.get("retailer_id"):
        return shops
    names = shops["retailer_id"].tolist()
    times = Counter(names)
    ids = [
        f"{name} {postcode}".strip() if name and times[name] > 1 else name
        for name, postcode in zip(names, shops["postcode"], strict=True)
    ]
    values = {**shops.values, "retailer_id": np.array(ids, object), "name": np.array(names, object)}
    return replace(shops, values=values, filled={**shops.filled, "name": shops.given("retailer_id")})
