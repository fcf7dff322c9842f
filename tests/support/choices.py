"""A street with one shop that stays and four that are optional, and what plain solves say about each set of those."""

from itertools import combinations

import catchment

OPTIONAL = ("007", "C", "D", "E")
_SHOPS = [
    ("A", "'t Hoekje", 112_450, 400_050, 1.25),
    ("007", "Kiosk", 113_450, 400_050, 1.05),
    ("C", "=1+1", 114_450, 400_050, 1.05),
    ("D", "Drogist", 112_000, 400_100, 0.95),
    ("E", "Eind", 114_900, 400_700, 0.95),
]


def street(optional=OPTIONAL, **settings):
    """Thirty postcodes of 0.1 m³. They fit with two of the optional shops, and the best two are 007 and C."""
    return {
        "retailers": [
            {"retailer_id": code, "name": name, "x": x, "y": y, "capacity_m3": m3}
            | ({"optional": True} if code in optional else {})
            for code, name, x, y, m3 in _SHOPS
        ],
        "postcodes": [
            {
                "postcode": f"{4811 + at // 10}A{chr(65 + at % 10)}",
                "x": 112_000 + 100 * at,
                "y": 400_000 + 100 * (at % 2),
                "parcels": 2,
                "volume_m3": 0.1,
            }
            for at in range(30)
        ],
        "settings": settings,
    }


def solved_sets(body, count):
    """The report of a plain solve for each set of `count` optional shops."""
    optional = [shop["retailer_id"] for shop in body["retailers"] if shop.get("optional")]

    def solved(kept):
        shops = [shop | {"closed": shop["retailer_id"] in set(optional) - set(kept)} for shop in body["retailers"]]
        return catchment.solve(catchment.read(body | {"retailers": shops}))

    return {kept: solved(kept) for kept in combinations(optional, count)}


def closed_in(region):
    return [shop for shop, closed in zip(region.retailers.ids, region.retailers.closed, strict=True) if closed]
