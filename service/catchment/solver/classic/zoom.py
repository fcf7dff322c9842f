"""Algorithm 3: the postcode level at which the search is of a manageable size."""

from collections.abc import Mapping

MOST_SHOPS = {"pc6": 10, "pc5": 100, "pc4": 100}
MOST_AREAS = {"pc6": 2000, "pc5": 1200, "pc4": 100}
MOST_CELLS = 10_000_000
"""The largest matrix of distances that is built, whatever level is asked for: about half a gigabyte at its peak."""


def choose_zoom(shops: int, areas: Mapping[str, int]) -> str | None:
    """The finest level that is small enough and has an area for each shop, or None for an unmanageable region.

    The thesis also calls a region unmanageable for having too few areas. Such a small one is searched at PC6.
    """
    small = [level for level in MOST_AREAS if shops <= MOST_SHOPS[level] and areas[level] <= MOST_AREAS[level]]
    if not small:
        return None
    enough = [level for level in small if shops <= areas[level]]
    return enough[0] if enough else "pc6" if small != ["pc4"] else None
