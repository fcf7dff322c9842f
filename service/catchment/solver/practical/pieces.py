"""Areas on the map: which postcodes touch, and which lie apart from the rest of their shop's area."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay, KDTree, QhullError

from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.solver.plan_difference import components
from catchment.solver.problem import Pairs, Problem

Touching = tuple[Ints, Ints]
QHULL_OPTIONS = "Qbb Qz Q12 Q5 Q7"
"""SciPy's own, but depth first and without figures on precision, which halves the time on large regions."""


def neighbours(x: Floats, y: Floats) -> Touching:
    """The pairs of points whose cells on the map touch. Points on one spot all count as touching."""
    spots, first, spot = np.unique(x + 1j * y, return_index=True, return_inverse=True)
    try:
        points = np.column_stack((spots.real - x.mean(), spots.imag - y.mean()))
        corners = Delaunay(points, qhull_options=QHULL_OPTIONS).simplices
        ends = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    except (QhullError, ValueError):  # Fewer than three spots, or all on a line, along which they are now sorted.
        ends = np.arange(len(spots) - 1), np.arange(1, len(spots))
    return np.concatenate((first[ends[0]], first[spot])), np.concatenate((first[ends[1]], np.arange(len(x))))


@dataclass(frozen=True, eq=False)
class AreaMap:
    """Each of the `flows` has a map of its own, on which a shop has one area. A postcode's flows are adjacent items.

    `touching` pairs items, and `home` gives for each shop the postcode in whose cell it stands.
    """

    touching: Touching
    home: Ints
    flows: int

    @classmethod
    def of(cls, problem: Problem, flows: int = 1) -> "AreaMap":
        x, y = problem.x[::flows], problem.y[::flows]
        first, second = ((flows * ends[:, None] + np.arange(flows)).ravel() for ends in neighbours(x, y))
        spots, postcode = np.unique(x + 1j * y, return_index=True)
        tree = KDTree(np.column_stack((spots.real, spots.imag)), balanced_tree=False)
        return cls((first, second), postcode[tree.query(np.column_stack((problem.shop_x, problem.shop_y)))[1]], flows)

    def both_ways(self, items: int) -> Pairs:
        first, second = (ends[self.touching[0] != self.touching[1]] for ends in self.touching)
        return Pairs.of(items, np.append(first, second), np.append(second, first))

    def home_items(self) -> Ints:
        """A row per shop, a column per flow."""
        return self.flows * self.home[:, None] + np.arange(self.flows)

    def pieces(self, plan: Ints) -> Ints:
        """Per item, the first item of its piece."""
        first, second = self.touching
        joined = plan[first] == plan[second]
        return components(len(plan), first[joined], second[joined])

    def in_largest_piece(self, plan: Ints, parcels: Floats) -> Bools:
        """Per item, whether it lies in the piece of its area that has the most parcels."""
        piece = self.pieces(plan)
        heads = np.flatnonzero(piece == np.arange(len(plan)))
        heads = heads[np.argsort(-np.bincount(piece, parcels, len(plan))[heads], kind="stable")]
        largest = heads[np.unique(plan[heads] * self.flows + heads % self.flows, return_index=True)[1]]
        return np.isin(piece, largest) | (plan == NONE)

    def outside(self, plan: Ints) -> Bools:
        """Per shop, whether it has items but stands in the area of a shop that has its own place elsewhere."""
        shops, host = np.arange(len(self.home)), plan[self.home_items()]
        return np.isin(shops, plan) & (self.home[host] != self.home[:, None]).all(axis=1)
