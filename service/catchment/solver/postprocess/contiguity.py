"""How ragged a plan's areas are, and weights that make them whole.

Areas fray because postcodes differ in volume per parcel: where space has a price, one with large parcels is sent on
while its neighbour stays. If neighbours count as alike in that, each area is a cell of a weighted Voronoi diagram.
"""

import numpy as np
from scipy.spatial import Delaunay, KDTree, QhullError

from catchment.model.arrays import Floats, Ints
from catchment.solver.plan_difference import components
from catchment.solver.problem import Problem

NEIGHBOURS = 64


def neighbours(x: Floats, y: Floats) -> tuple[Ints, Ints]:
    """The pairs of points whose cells on the map touch. Points on one spot all count as touching."""
    spots, first, spot = np.unique(x + 1j * y, return_index=True, return_inverse=True)
    try:
        corners = Delaunay(np.column_stack((spots.real - x.mean(), spots.imag - y.mean()))).simplices
        ends = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    except (QhullError, ValueError):  # Fewer than three spots, or all on a line, along which they are now sorted.
        ends = np.arange(len(spots) - 1), np.arange(1, len(spots))
    return np.concatenate((first[ends[0]], first[spot])), np.concatenate((first[ends[1]], np.arange(len(x))))


def cut_off_parcels(touching: tuple[Ints, Ints], plan: Ints, parcels: Floats) -> float:
    """The parcels that lie outside the piece of their shop's area that has the most of them."""
    first, second = touching
    joined = plan[first] == plan[second]
    piece = components(len(plan), first[joined], second[joined])
    largest = np.zeros(plan.max() + 1)
    np.maximum.at(largest, plan, np.bincount(piece, parcels, len(plan))[piece])
    return max(float(parcels.sum() - largest.sum()), 0.0)


def evened(problem: Problem, flow: Ints) -> Problem:
    """The problem in which each item has the volume per parcel that is usual around it, within its flow."""
    weight = problem.parcels.copy()
    for own in np.unique(flow):
        items = np.flatnonzero((flow == own) & (problem.volume > 0))
        points = np.column_stack((problem.x[items], problem.y[items]))
        tree, ranks = KDTree(points), np.arange(1, min(NEIGHBOURS, len(items)) + 1)
        for part in np.array_split(np.arange(len(items)), 1 + len(items) // 50_000) if len(items) else ():
            around = items[tree.query(points[part], ranks)[1]]
            usual = problem.parcels[around].sum(axis=1) / problem.volume[around].sum(axis=1)
            weight[items[part]] = problem.volume[items[part]] * usual
    return problem._replace(parcels=weight)
