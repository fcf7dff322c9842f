"""An OpenStreetMap graph -> the streets that one may walk or drive, in RD."""

import re
from collections.abc import Sequence
from typing import NoReturn

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import Transformer
from pyproj.exceptions import ProjError

from catchment.inputs.roads.graphml import Graph, read_graph
from catchment.model.arrays import Bools, Floats, Ints
from catchment.model.notice import InputError, Notice, notice
from catchment.model.roads import Streets

Edge = dict[str, str]
Lines = NDArray[np.object_]

_STREETS_OF_A_TOWN = 100
_UNBUILT = {"abandoned", "construction", "planned", "proposed", "raceway", "razed", "bus_guideway", "busway"}
_FAST = {"motorway", "motorway_link", "trunk", "trunk_link"}
"""In the Netherlands a trunk road is an autoweg: closed to pedestrians, and without front doors."""
_SLOW = {"bridleway", "corridor", "cycleway", "elevator", "footway", "path", "pedestrian", "platform", "steps", "track"}
_CLOSED_CLASSES = {"walk": _UNBUILT | _FAST, "drive": _UNBUILT | _SLOW}
_PERMISSIONS = {"walk": ("foot", "access"), "drive": ("motorcar", "motor_vehicle", "access")}
"""The tags that allow or forbid a mode, most specific first."""


def _refuse(variant: str, name: str, **values: object) -> NoReturn:
    raise InputError([notice(f"invalid_roads.{variant}", location=name, retailer_id=None, postcode=None, **values)])


def _values(edge: Edge, tag: str) -> set[str]:
    """OSMnx writes a list where it joined ways that differ."""
    return set(re.findall(r"\w+", edge.get(tag, "")))


def _is_open(edge: Edge, mode: str) -> bool:
    """`access=no` often marks a bus lane with a pavement, so it keeps out cars only."""
    if _values(edge, "highway") & _CLOSED_CLASSES[mode]:
        return False
    tag = next((tag for tag in _PERMISSIONS[mode] if tag in edge), "access")
    return not _values(edge, tag) & ({"private"} if (mode, tag) == ("walk", "access") else {"no", "private"})


def _number(text: str | None) -> float:
    try:
        return float(text or "nan")
    except ValueError:
        return np.nan


def _junctions(graph: Graph, edges: Sequence[Edge], name: str) -> tuple[Ints, Floats]:
    """Per edge, the numbers and the coordinates of its two ends. An undirected graph keeps the direction apart."""
    numbers = {node: number for number, node in enumerate(graph.nodes)}
    places = np.array([[_number(node.get(axis)) for axis in "xy"] for node in graph.nodes.values()] + [[np.nan] * 2])
    names = [(edge.get("from", edge["source"]), edge.get("to", edge["target"])) for edge in edges]
    ends = np.array([[numbers.get(node, -1) for node in pair] for pair in names])
    for edge, end in np.argwhere(~np.isfinite(places[ends]).all(axis=2))[:1]:
        _refuse("node", name, node=names[edge][end][:40])
    return ends, places[ends]


def _lines(edges: Sequence[Edge], corners: Floats, crs: str, name: str) -> Lines:
    """Each edge's course in RD, from its first end to its second. One without a geometry is straight."""
    given = np.array([edge.get("geometry") for edge in edges], object)
    with np.errstate(invalid="ignore"):
        lines = shapely.from_wkt(given, on_invalid="ignore")
    curved = (shapely.get_type_id(lines) == shapely.GeometryType.LINESTRING) & ~shapely.is_empty(lines)
    for edge in np.flatnonzero(given.astype(bool) & ~curved)[:1]:
        _refuse("edge", name, source=edges[edge]["source"][:40], target=edges[edge]["target"][:40])
    lines = np.where(curved, lines, shapely.linestrings(corners))
    first = shapely.get_coordinates(shapely.get_point(lines, 0))
    to_ends = np.linalg.norm(corners - first[:, None], axis=2)
    lines = np.where(to_ends[:, 0] > to_ends[:, 1], shapely.reverse(lines), lines)
    try:
        to_rd = Transformer.from_crs(crs, "EPSG:28992", always_xy=True)
    except ProjError:
        _refuse("crs", name)
    lines = shapely.transform(lines, lambda points: np.column_stack(to_rd.transform(*points.T)))
    if not np.isfinite(shapely.get_coordinates(lines)).all():
        _refuse("crs", name)
    return lines


def _lengths(edges: Sequence[Edge], lines: Lines, name: str) -> Floats:
    given = np.array([_number(edge.get("length", "0")) for edge in edges])
    for edge in np.flatnonzero(~((given >= 0) & (given < 1e7)))[:1]:
        _refuse("edge", name, source=edges[edge]["source"][:40], target=edges[edge]["target"][:40])
    return np.where(given > 0, given, shapely.length(lines))


def _pair_up(ends: Ints, lines: Lines) -> tuple[Ints, Bools]:
    """OSMnx has two edges for a two-way street. Gives one edge per street, and whether its reverse is there too."""
    forward = list(zip(*ends.T.tolist(), shapely.to_wkb(lines), strict=True))
    reverse = zip(*ends.T[::-1].tolist(), shapely.to_wkb(shapely.reverse(lines)), strict=True)
    rows = {key: row for row, key in enumerate(forward)}
    twin = np.array([rows.get(key, -1) for key in reverse])
    kept = np.array([row for row in rows.values() if twin[row] < 0 or twin[row] >= row])
    return kept, twin[kept] >= 0


def _made_for_another_mode(edges: Sequence[Edge], backward: Bools, mode: str, name: str) -> tuple[Notice, ...]:
    """Every town has one-way streets and footpaths, unless the download left them out."""
    if len(backward) < _STREETS_OF_A_TOWN:
        return ()
    if mode == "drive":
        return (notice("no_one_way_streets", location=name),) if backward.all() else ()
    return () if any(_values(edge, "highway") & _SLOW for edge in edges) else (notice("no_footpaths", location=name),)


def read_streets(content: bytes, name: str, mode: str) -> Streets:
    """The streets open to `mode` (`walk` or `drive`) in a GraphML file. Raises InputError."""
    graph = read_graph(content, name)
    edges = [edge for edge in graph.edges if _is_open(edge, mode)]
    if not edges:
        _refuse("empty", name, mode=mode)
    ends, corners = _junctions(graph, edges, name)
    lines = _lines(edges, corners, graph.attributes.get("crs", "EPSG:4326"), name)
    kept, backward = _pair_up(ends, lines)
    if graph.attributes.get("edgedefault") == "undirected":
        backward |= np.array([edges[row].get("oneway", "").lower() != "true" for row in kept])
    doorstep = np.array([not _values(edges[row], "highway") & _FAST for row in kept])
    if not doorstep.any():
        _refuse("empty", name, mode=mode)
    lengths, backward = _lengths(edges, lines, name)[kept], backward | (mode == "walk")
    doubts = _made_for_another_mode(edges, backward, mode, name)
    return Streets(mode, ends[kept, 0], ends[kept, 1], lengths, lines[kept], backward, doorstep, doubts)
