"""Catchment areas: the Voronoi cells of the postcodes, merged per retailer and limited to where people live.

Empty land gets ghost points, whose cells belong to nobody. That gives the areas their outer edge without any clipping,
and it lets one point, or points on a line, be triangulated like any others.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from catchment.model.arrays import Floats, Ints
from catchment.model.report import FLOWS, Report

UNINHABITED = -2
COLOURS = 8
_USUAL_REACH_M = (120.0, 1500.0)
_GRID_M = 0.01
_COMPASS = np.column_stack([np.cos(np.arange(8) * np.pi / 4), np.sin(np.arange(8) * np.pi / 4)])


def _one_per_square(points: Floats, side: Floats | float) -> Ints:
    """The first point in each square of a grid. Points with another `side` have a grid of their own."""
    sides = np.broadcast_to(side, len(points))
    squares = np.floor(points / sides[:, None])
    keys = np.column_stack([squares, sides])
    order = np.lexsort(keys.T)
    return order[np.diff(keys[order], axis=0, prepend=np.inf).any(axis=1)]


def _reach(tree: KDTree, least: float) -> Floats:
    """How far each site's cell may stretch into empty land: further where neighbours are far apart."""
    spacing = tree.query(tree.data, [min(4, tree.n)])[0][:, 0]
    usual = max(min(1.5 * float(np.median(spacing)), _USUAL_REACH_M[1]), least)
    return np.clip(spacing, usual, 4 * usual)


def _ghosts(sites: Floats, least_reach: float) -> Floats:
    """Points twice a site's reach away from it with no other site near, and four corners around everything."""
    tree = KDTree(sites)
    reach = _reach(tree, least_reach)
    square = reach.min() * 2 ** np.floor(np.log2(reach / reach.min())) / 2
    seeds = _one_per_square(sites, square)
    ring = (sites[seeds, None] + 2 * reach[seeds, None, None] * _COMPASS).reshape(-1, 2)
    for least in (1.0, 1.5, 1.8):  # drop those among the sites; set the others at their nearest site's own distance
        distance, nearest = tree.query(ring)
        free = distance >= least * reach[nearest]
        ring, distance, nearest = ring[free], distance[free], nearest[free]
        ring = sites[nearest] + (ring - sites[nearest]) * (2 * reach[nearest] / distance)[:, None]
    far = np.abs(sites).max() + 5 * reach.max()
    corners = far * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    return np.vstack([ring[_one_per_square(ring, square[nearest])], corners])


def _circumcentres(corners: Floats) -> Floats:
    b, c = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    bb, cc = (b * b).sum(axis=1), (c * c).sum(axis=1)
    scale = 2 * (b[:, 0] * c[:, 1] - b[:, 1] * c[:, 0])
    with np.errstate(divide="ignore", invalid="ignore"):  # only the hull, far from any site, has flat triangles
        offset = np.column_stack([c[:, 1] * bb - b[:, 1] * cc, b[:, 0] * cc - c[:, 0] * bb]) / scale[:, None]
    return corners[:, 0] + offset


class Mosaic:
    """The cells of a region's postcodes. Of those within one `grain_m`, the one with most parcels speaks for all."""

    def __init__(self, x: Floats, y: Floats, parcels: Floats, grain_m: float = 0.5) -> None:
        points = np.column_stack([x, y])
        self._centre = (points.min(axis=0) + points.max(axis=0)) / 2
        busiest = np.argsort(-parcels, kind="stable")
        self._postcodes = busiest[_one_per_square(points[busiest], grain_m)]
        sites = points[self._postcodes] - self._centre
        seeds = np.vstack([sites, _ghosts(sites, max(_USUAL_REACH_M[0], 2 * grain_m))])
        mesh = Delaunay(seeds)
        triangle, side = np.nonzero(mesh.neighbors > np.arange(len(mesh.simplices))[:, None])
        self._tree = KDTree(seeds)
        self._vertices = _circumcentres(seeds[mesh.simplices]) + self._centre
        self._walls = np.column_stack([triangle, mesh.neighbors[triangle, side]])
        self._between = np.column_stack([mesh.simplices[triangle, (side + turn) % 3] for turn in (1, 2)])

    def _owners(self, retailer: Ints) -> Ints:
        return np.r_[retailer[self._postcodes], np.full(self._tree.n - len(self._postcodes), UNINHABITED)]

    def pieces(self, retailer: Ints) -> tuple[np.ndarray, Ints]:
        """Polygons that do not overlap, and the owner of each: a value of `retailer` (by postcode) or UNINHABITED."""
        owners = self._owners(retailer)
        left, right = owners[self._between.T]
        walls = shapely.multilinestrings(self._vertices[self._walls[left != right]])
        borders = shapely.union_all(shapely.line_merge(walls), grid_size=_GRID_M)
        polygons = shapely.get_parts(shapely.polygonize([borders]))
        inside = shapely.get_coordinates(shapely.point_on_surface(polygons)) - self._centre
        return polygons, owners[self._tree.query(inside)[1]]

    def neighbours(self, retailer: Ints) -> set[tuple[int, int]]:
        """The pairs of retailers whose areas share a border."""
        pairs = self._owners(retailer)[self._between]
        return set(map(tuple, pairs[(pairs[:, 0] != pairs[:, 1]) & (pairs.min(axis=1) >= 0)].tolist()))


def mosaic_of(report: Report, grain_m: float = 0.5) -> Mosaic:
    homes = report.region.postcodes
    return Mosaic(homes.x, homes.y, homes.parcels.sum(axis=1), grain_m)


def by_flow(report: Report, retailer: Ints) -> dict[str, Ints]:
    """A column of the plan as one retailer per postcode, for each flow that the plan has."""
    return {FLOWS[flow]: retailer[report.plan.flow == flow] for flow in np.unique(report.plan.flow)}


def colouring(retailers: int, neighbours: Iterable[tuple[int, int]]) -> list[int]:
    """A colour below COLOURS for each retailer: the one that fewest of its neighbours have, then the least used."""
    beside = defaultdict(set)
    for one, other in neighbours:
        beside[one].add(other)
        beside[other].add(one)
    colours, used = [-1] * retailers, [0] * COLOURS
    for shop in sorted(range(retailers), key=lambda shop: -len(beside[shop])):
        taken = [colours[other] for other in beside[shop]]
        colours[shop] = min((taken.count(colour), used[colour], colour) for colour in range(COLOURS))[2]
        used[colours[shop]] += 1
    return colours
