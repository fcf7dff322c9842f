"""Shortest trips over the streets, from any point to any point."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from catchment.model.arrays import Bools, Floats, Ints
from catchment.model.roads import Streets

_CELLS_AT_ONCE = 4_000_000
_NO_LENGTH = 1e-9
"""Stands for zero, which a sparse matrix would take for no street at all."""


@dataclass(frozen=True, eq=False)
class Doors:
    """Where points join the network: on which street, how far along it, and after how long a straight walk."""

    street: Ints
    along_m: Floats
    off_road_m: Floats


def nearest_doors(streets: Streets, allowed: Bools, points: Floats) -> Doors:
    rows = np.flatnonzero(allowed)
    spots = shapely.points(points)
    street = rows[shapely.STRtree(streets.lines[rows]).nearest(spots)]
    lines = streets.lines[street]
    part = shapely.line_locate_point(lines, spots) / np.maximum(shapely.length(lines), _NO_LENGTH)
    return Doors(street, np.clip(part, 0, 1) * streets.length_m[street], shapely.distance(lines, spots))


def _graph(start: Ints, end: Ints, metres: Floats, backward: Bools, size: int) -> csr_array:
    """Of parallel streets only the shortest is kept: a sparse matrix would add them up."""
    tail, head = np.append(start, end[backward]), np.append(end, start[backward])
    metres = np.maximum(np.append(metres, metres[backward]), _NO_LENGTH)
    order = np.argsort(metres)
    shortest = order[np.unique((tail * size + head)[order], return_index=True)[1]]
    ends = tail[shortest].astype(np.int32), head[shortest].astype(np.int32)
    return csr_array((metres[shortest], ends), shape=(size, size))


def _junctions(streets: Streets) -> int:
    return int(max(streets.start.max(), streets.end.max())) + 1


def main_network(streets: Streets) -> Bools:
    """The longest set of streets with doors in which every one can be reached from every other."""
    graph = _graph(streets.start, streets.end, streets.length_m, streets.backward, _junctions(streets))
    piece = connected_components(graph, connection="strong")[1]
    inside = (piece[streets.start] == piece[streets.end]) & streets.doorstep
    length = np.bincount(piece[streets.start], inside * (streets.length_m + _NO_LENGTH))
    return inside & (piece[streets.start] == length.argmax())


def _with_doors(streets: Streets, street: Ints, along_m: Floats) -> tuple[csr_array, Ints]:
    """The network with its streets cut at these spots, and the node of each spot. Equal spots share a node."""
    junctions, every = _junctions(streets), np.arange(len(streets))
    at_start, at_end = along_m <= 0, along_m >= streets.length_m[street]
    spots, node = np.unique(np.column_stack([street, along_m]), axis=0, return_inverse=True)
    stop_street = np.concatenate([every, spots[:, 0].astype(int), every])
    stop_along = np.concatenate([np.zeros(len(streets)), spots[:, 1], streets.length_m])
    stop_node = np.concatenate([streets.start, junctions + np.arange(len(spots)), streets.end])
    order = np.lexsort((stop_along, stop_street))
    same = stop_street[order[:-1]] == stop_street[order[1:]]
    tail, head = order[:-1][same], order[1:][same]
    metres, backward = stop_along[head] - stop_along[tail], streets.backward[stop_street[tail]]
    graph = _graph(stop_node[tail], stop_node[head], metres, backward, junctions + len(spots))
    return graph, np.select([at_start, at_end], [streets.start[street], streets.end[street]], junctions + node.ravel())


def trips(streets: Streets, homes: Doors, shops: Doors) -> Iterator[tuple[slice, Floats]]:
    """For a few shops at a time: the metres from each home (a row) to each of them, infinite if there is no way."""
    graph, node = _with_doors(streets, np.append(homes.street, shops.street), np.append(homes.along_m, shops.along_m))
    home_node, shop_node = np.split(node, [len(homes.street)])
    inbound = graph.T.tocsr()
    step = max(_CELLS_AT_ONCE // (_junctions(streets) + len(node)), 1)
    for first in range(0, len(shop_node), step):
        some = slice(first, first + step)
        on_road = dijkstra(inbound, indices=shop_node[some])[:, home_node].T
        yield some, homes.off_road_m[:, None] + on_road + shops.off_road_m[some]
