"""Corridors that join a loose piece to its area, for pieces that the areas around them cannot take."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from catchment.model.arrays import Bools, Ints
from catchment.solver.practical.local_search import Landscape

SHORT, LONGEST = 3, 40
"""A corridor may have SHORT items, and two more for each item that it joins."""


def with_corridors(land: Landscape, plan: Ints, attached: Bools, piece: Ints) -> Ints:
    """The plan with a shortest corridor to each loose piece that is near enough. It may cut other areas, or not fit."""
    plan, taken, size = plan.copy(), land.anchor.copy(), np.bincount(piece)
    touching = csr_array((np.ones(len(land.touching.shop)), land.touching.shop, land.touching.start), (len(plan),) * 2)
    for shop in np.unique(plan[~attached]):
        items = land.candidates.shop[land.candidates.start[shop] : land.candidates.start[shop + 1]]
        items = items[~taken[items] | (plan[items] == shop)]
        inside, loose = (np.flatnonzero((plan[items] == shop) & (attached[items] == side)) for side in (True, False))
        if not (len(inside) and len(loose)):
            continue
        steps, before, _ = dijkstra(touching[items][:, items], indices=inside, return_predecessors=True, min_only=True)
        loose = loose[np.argsort(steps[loose], kind="stable")]
        for end in loose[np.unique(piece[items[loose]], return_index=True)[1]]:
            if steps[end] - 1 <= min(SHORT + 2 * size[piece[items[end]]], LONGEST):
                while end >= 0:
                    plan[items[end]], taken[items[end]], end = shop, True, before[end]
    return plan
