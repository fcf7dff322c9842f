"""Spots where a new shop is worth a trial."""

import numpy as np
from scipy.spatial import KDTree

from catchment.model.arrays import NONE, Floats, Ints
from catchment.planning.instance.arrays import Instance
from catchment.planning.instance.rules import detour_factor

TRIED_SITES = 6
SCREENED_SPOTS = 400


def promising_spots(instance: Instance, plan: Ints, price: Floats, usable: float) -> list[int]:
    """Items at whose place a new shop would take over most priced cost, each serving other postcodes than the last."""
    problem, detour = instance.problem, detour_factor(instance.region)
    penalty = (
        0.0 if instance.region.settings.style == "practical" else problem.penalty * (problem.current != NONE).any()
    )
    everything, points = np.arange(problem.items), np.column_stack((problem.x, problem.y))
    paid = problem.costs(everything, plan) + problem.volume * price[plan]
    paid[instance.locked] = 0.0
    passed = np.cumsum(paid[problem.order])
    draws = max(SCREENED_SPOTS, 2 * problem.shops)
    spots = np.unique(problem.order[np.searchsorted(passed, (np.arange(draws) + 0.5) / draws * passed[-1])])
    ranks = np.arange(1, min(problem.items, max(6 * problem.items // problem.shops, 50), 3000) + 1)
    tree, scored = KDTree(points), []
    for spot in spots.tolist():
        metres, near = tree.query(points[spot], ranks)
        gain: Floats = paid[near] - problem.parcels[near] * (detour * metres + penalty)
        best = np.argsort(-gain / np.maximum(problem.volume[near], 1e-12))[: np.count_nonzero(gain > 0)]
        best = best[np.cumsum(problem.volume[near[best]]) <= usable]
        scored.append((float(gain[best].sum()), spot, near[best]))
    chosen: list[int] = []
    served = np.zeros(problem.items, bool)
    for _, spot, catchment in sorted(scored, key=lambda entry: -entry[0]):
        if len(catchment) and served[catchment].mean() < 0.25 and len(chosen) < TRIED_SITES:
            chosen.append(spot)
            served[catchment] = True
    return chosen
