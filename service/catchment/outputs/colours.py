"""The colour of each shop's area. It follows from where the shops stand, never from a plan, so a rerun keeps it."""

from zlib import crc32

import numpy as np
from scipy.spatial import Delaunay, KDTree

from catchment.model.arrays import Floats
from catchment.model.region import Retailers

PALETTE = ("#BBD6EE", "#C6E3C0", "#F3E7B3", "#D3CBEA", "#B4E0DC", "#E0D8C8", "#DDEBB0", "#C9D3DF")
"""None of them is near red, which is kept for overloads."""
_NEAREST, _BORDERING = 4, 4


def _closeness(spots: Floats) -> list[dict[int, int]]:
    """For each shop, how likely each other one is to be its neighbour in some plan."""
    spots = spots - spots.mean(axis=0)
    near: list[dict[int, int]] = [{} for _ in spots]
    corners = (3 * np.abs(spots).max() + 1000) * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    starts, others = Delaunay(np.vstack([spots, corners])).vertex_neighbor_vertices
    nearest = KDTree(spots).query(spots, range(1, _NEAREST + 2))[1].tolist()
    for shop in range(len(spots)):
        bordering = [(other, _BORDERING) for other in others[starts[shop] : starts[shop + 1]].tolist()]
        ranked = [(other, _NEAREST + 1 - rank) for rank, other in enumerate(nearest[shop])]
        for other, weight in bordering + ranked:
            if other != shop and other < len(spots):
                near[shop][other] = near[other][shop] = near[shop].get(other, 0) + weight
    return near


def shop_colours(shops: Retailers) -> list[int]:
    """A place in PALETTE for each shop, closed ones too.

    Its id gives a shop its turn and its first choice, so the order of the rows does not count, and a new shop changes
    few other colours.
    """
    draws = [crc32(each.encode()) for each in shops.ids]
    order = sorted(range(len(shops)), key=lambda shop: (draws[shop], shops.ids[shop]))
    colours: list[int] = []
    for turn, near in enumerate(_closeness(np.column_stack([shops.x, shops.y])[order])):
        clashes = [0] * len(PALETTE)
        for other in (other for other in near if other < turn):
            clashes[colours[other]] += near[other]
        choices = ((draws[order[turn]] + step) % len(PALETTE) for step in range(len(PALETTE)))
        colours.append(min(choices, key=clashes.__getitem__))
    return [colours[turn] for turn in np.argsort(order)]
