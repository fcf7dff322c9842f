"""Small road networks in RD, written by networkx as OSMnx would."""

import io

import networkx as nx
import numpy as np
import shapely

from catchment.inputs.roads.streets import read_streets
from catchment.model.arrays import NONE
from catchment.model.region import Postcodes, Region, Retailers

ORIGIN = np.array([100_000.0, 450_000.0])


def network(nodes, streets):
    """`nodes` maps a name to metres from ORIGIN. A street is (from, to) or (from, to, tags), with bends under `via`."""
    graph = nx.MultiDiGraph(crs="EPSG:28992")
    for name, spot in nodes.items():
        graph.add_node(name, **dict(zip("xy", map(str, ORIGIN + spot), strict=True)))
    for start, end, *more in streets:
        tags = {"highway": "residential", "oneway": "False", **(more[0] if more else {})}
        line = shapely.LineString(ORIGIN + np.array([nodes[start], *tags.pop("via", ()), nodes[end]]))
        for u, v, shape in [(start, end, line), (end, start, line.reverse())][: 1 if tags["oneway"] == "True" else 2]:
            geometry = {"geometry": shape.wkt} if len(shape.coords) > 2 else {}
            graph.add_edge(u, v, **{"length": str(line.length), **geometry, **tags})
    return graph


def graphml(graph):
    stream = io.BytesIO()
    nx.write_graphml(graph, stream)
    return stream.getvalue()


def streets_of(graph, mode="walk"):
    return read_streets(graphml(graph), "roads.graphml", mode)


def region(homes, shops, capacity=100.0, volume=0.01):
    """Points are metres from ORIGIN. Each postcode has one parcel."""
    n, m = len(homes), len(shops)
    codes = tuple(f"{1000 + row // 26}A{chr(65 + row % 26)}" for row in range(n))
    demand = np.column_stack([np.ones(n), np.zeros(n)])
    return Region(
        Retailers(
            tuple(f"R{row}" for row in range(m)), ("",) * m, ("",) * m, *(ORIGIN + shops).T,
            np.zeros(m) + capacity, np.zeros(m), np.zeros(m, bool),
        ),
        Postcodes(codes, *(ORIGIN + homes).T, demand, demand * volume, False, np.full((n, 2), NONE), np.zeros(n, bool)),
    )  # fmt: skip
