import gzip
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import shapely
from pyproj import Transformer
from scipy.spatial.distance import cdist

from catchment.inputs.roads.streets import read_streets
from catchment.model.notice import InputError
from catchment.model.region import Bar
from catchment.planning.roads.measure import measure
from tests.support.reference import DATA, needs_data
from tests.support.road_networks import ORIGIN, graphml, network, region, streets_of

BLOCK = {"a": (0, 0), "b": (400, 0), "c": (400, 300), "d": (0, 300)}
SIDES = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]


def trip(graph, home, shop, mode="walk"):
    return measure(region([home], [shop]), streets_of(graph, mode))[0].item()


def test_a_trip_joins_a_street_at_its_nearest_point():
    assert trip(network(BLOCK, SIDES), (100, -20), (410, 50)) == pytest.approx(20 + 300 + 50 + 10)


def test_two_points_on_one_street_pass_no_junction():
    assert trip(network(BLOCK, SIDES), (300, 5), (100, -5)) == pytest.approx(210)


def test_a_bend_and_a_parallel_street_each_have_their_own_length():
    graph = network(BLOCK, [("a", "b"), ("a", "b", {"via": [(0, -100), (400, -100)]})])
    assert trip(graph, (0, 0), (400, 0)) == pytest.approx(400)
    assert trip(graph, (50, -110), (100, 0)) == pytest.approx(10 + 50 + 100 + 100)


@pytest.mark.parametrize(("mode", "metres"), [("walk", 200), ("drive", 1200)])
@pytest.mark.parametrize("undirected", [False, True])
def test_only_cars_go_round_a_one_way_block(mode, metres, undirected):
    graph = network(BLOCK, [(*side, {"oneway": "True", "from": side[0], "to": side[1]}) for side in SIDES])
    graph = graph.to_undirected() if undirected else graph
    assert trip(graph, (300, 0), (100, 0), mode) == pytest.approx(metres)
    assert trip(graph, (100, 0), (300, 0), mode) == pytest.approx(200)


@pytest.mark.parametrize(
    ("tags", "walk", "drive"),
    [
        ({}, 500, 500),
        ({"highway": "footway"}, 500, 700),
        ({"highway": "['residential', 'steps']"}, 500, 700),
        ({"highway": "motorway"}, 700, 500),
        ({"highway": "construction"}, 700, 700),
        ({"access": "private"}, 700, 700),
        ({"access": "no"}, 500, 700),
        ({"access": "private", "foot": "yes"}, 500, 700),
        ({"foot": "no"}, 700, 500),
    ],
)
def test_a_short_cut_is_open_by_its_class_and_access(tags, walk, drive):
    graph = network(BLOCK, [*SIDES, ("a", "c", tags)])
    assert [trip(graph, (0, 0), (400, 300), mode) for mode in ("walk", "drive")] == pytest.approx([walk, drive])


def test_nobody_drives_from_home_straight_onto_a_motorway():
    graph = network(BLOCK, [*SIDES, ("a", "c", {"highway": "motorway"})])
    assert trip(graph, (120, 90), (400, 300), "drive") == pytest.approx(90 + 280 + 300)


def test_an_island_keeps_its_own_streets_and_is_reported():
    graph = network(BLOCK | {"e": (0, 900), "f": (200, 900)}, [*SIDES, ("e", "f")])
    metres, notices = measure(region([(50, 900), (0, 0)], [(150, 900), (400, 300)]), streets_of(graph))
    assert metres == pytest.approx(np.array([[100, np.inf], [np.inf, 700]]))
    assert [(n.code, n.retailer_id, n.postcode) for n in notices] == [
        ("cut_off_road", "R0", None),
        ("cut_off_road", None, "1000AA"),
    ]


def test_a_one_way_dead_end_strands_nobody():
    graph = network(BLOCK | {"e": (700, 0)}, [*SIDES, ("b", "e", {"oneway": "True"})])
    metres, notices = measure(region([(600, 0)], [(0, 0)]), streets_of(graph, "drive"))
    assert metres.item() == pytest.approx(600)
    assert [n.code for n in notices] == ["cut_off_road"]


def test_points_beyond_the_network_are_reported_and_reach_each_other_directly():
    metres, notices = measure(region([(100, -500), (0, 0)], [(200, -500)]), streets_of(network(BLOCK, SIDES)))
    assert metres.ravel() == pytest.approx([100, 700])
    assert [(n.code, n.retailer_id or n.postcode) for n in notices] == [
        ("far_from_road", "R0"),
        ("far_from_road", "1000AA"),
    ]
    assert "500 m" in notices[1].message


def test_the_network_of_another_town_is_refused():
    with pytest.raises(InputError, match=r"more than 29\.6 km"):
        measure(region([(30_000, 0)], [(30_100, 0)]), streets_of(network(BLOCK, SIDES)))


@pytest.mark.parametrize(
    ("mode", "code", "proof"),
    [("drive", "no_one_way_streets", {"oneway": "True"}), ("walk", "no_footpaths", {"highway": "footway"})],
)
def test_a_network_that_was_made_for_another_mode_is_doubted(mode, code, proof):
    nodes, streets = {at: (10 * at, 0) for at in range(200)}, [(at, at + 1) for at in range(198)]
    town = region([(0, 0)], [(9, 0)])
    assert [n.code for n in measure(town, streets_of(network(nodes, streets), mode))[1]] == [code]
    assert measure(town, streets_of(network(nodes, [*streets, (198, 199, proof)]), mode))[1] == []


GOOD = graphml(network(BLOCK, SIDES))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not a road network"),
        (b"postcode,x,y\n", "not a road network"),
        (b"<osm><node id='1'/></osm>", "not a road network"),
        (GOOD[:-200], "not a road network"),
        (gzip.compress(GOOD)[:-30], "not a road network"),
        (b'<!DOCTYPE graphml [<!ENTITY a "b">]><graphml>&a;</graphml>', "not a road network"),
        (GOOD.replace(b'<node id="a">', b'<node id="z">'), "Junction a"),
        (GOOD.replace(b">400.0<", b">far<"), "from junction a to b"),
        (GOOD.replace(b">400.0<", b">-4<"), "from junction a to b"),
        (graphml(network(BLOCK, [("a", "b", {"geometry": "POINT (1 2)"})])), "from junction a to b"),
        (GOOD.replace(b"EPSG:28992", b"nonsense"), "'crs'"),
        (GOOD.replace(b"EPSG:28992", b"EPSG:4326"), "'crs'"),
        (GOOD.replace(b"residential", b"motorway"), "no connected streets on which one may walk"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_network_is_named_with_its_cure(content, words):
    with pytest.raises(InputError) as caught:
        read_streets(content, "roads.graphml", "walk")
    assert words in caught.value.errors[0].message
    assert caught.value.errors[0].location == "roads.graphml"


def _reference_graph(path, mode):
    """Delft by networkx alone: the open edges, each with its line in RD."""
    source, graph = nx.read_graphml(path, force_multigraph=True), nx.MultiDiGraph()
    to_rd = Transformer.from_crs("EPSG:4326", "EPSG:28992", always_xy=True)
    for u, v, tags in source.edges(data=True):
        fast = "motorway" in tags["highway"] or "trunk" in tags["highway"]
        if fast if mode == "walk" else tags.get("access") == "no":
            continue
        ends = [[float(source.nodes[node][axis]) for axis in "xy"] for node in (u, v)]
        line = shapely.from_wkt(tags["geometry"]) if "geometry" in tags else shapely.LineString(ends)
        line = shapely.transform(line, to_rd.transform, interleaved=False)
        graph.add_edge(u, v, length=float(tags["length"]), line=line, fast=fast)
        if mode == "walk":
            graph.add_edge(v, u, length=float(tags["length"]), line=line.reverse(), fast=fast)
    return graph


@needs_data
@pytest.mark.parametrize("mode", ["walk", "drive"])
def test_delft_agrees_with_networkx(mode):
    path = DATA / "places" / "roads_delft.graphml.gz"
    graph = _reference_graph(path, mode)
    main = max(nx.strongly_connected_components(graph), key=len)
    edges = [edge for edge in graph.subgraph(main).edges(data=True) if not edge[2]["fast"]]
    rng = np.random.default_rng(0)
    points = []
    for name, chosen in enumerate(rng.choice(len(edges), 160, replace=False)):
        point = edges[chosen][2]["line"].interpolate(rng.uniform(0.1, 0.9), normalized=True)
        points.append((point.x, point.y))
        for u, v, tags in edges:
            if {u, v} == set(edges[chosen][:2]) and tags["line"].distance(point) < 1e-3:
                along = tags["line"].project(point, normalized=True) * tags["length"]
                graph.add_edge(u, name, length=along)
                graph.add_edge(name, v, length=tags["length"] - along)
    homes, shops = np.split(np.array(points) - ORIGIN, [150])
    metres = measure(region(homes, shops), read_streets(path.read_bytes(), path.name, mode))[0]
    to_shop = [nx.shortest_path_length(graph, target=150 + shop, weight="length") for shop in range(10)]
    expected = np.array([[each[home] for each in to_shop] for home in range(150)])
    # OSMnx measures on a sphere, which can make a straight road a little shorter than the straight line in RD.
    assert metres == pytest.approx(np.maximum(expected, cdist(homes, shops)), abs=0.01)


def test_a_pair_without_a_route_stays_where_it_is_needed():
    streets = streets_of(network(BLOCK | {"e": (0, 900), "f": (200, 900)}, [*SIDES, ("e", "f")]))
    assert measure(region([(50, 900), (0, 0)], [(400, 300)]), streets)[0][0, 0] == pytest.approx(600 + 350)
    both = region([(50, 900), (0, 0)], [(150, 900), (400, 300)])
    closed = replace(both, retailers=both.retailers.changed(0, {"closed": True}))
    locked = replace(both, postcodes=replace(both.postcodes, locked=np.ones(2, bool), current=np.ones((2, 2), int)))
    for needy in (closed, locked, replace(both, barred=(Bar("1000AA", 0),))):
        assert measure(needy, streets)[0][0, 1] == pytest.approx(600 + 350)
