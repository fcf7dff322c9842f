import gzip
from dataclasses import replace

import pytest
from click.testing import CliRunner

from catchment.cli import main
from catchment.inputs import Upload, read_region
from catchment.inputs.roads.streets import read_streets
from catchment.outputs import render
from catchment.planning.roads import road_distances
from catchment.planning.roads.candidates import table
from catchment.planning.roads.measure import measure
from catchment.planning.solve import solve
from tests.support.processes import running_service
from tests.support.reference import DATA, needs_data
from tests.support.road_networks import graphml, network, region, streets_of

HIGH_STREET = network({"a": (0, 0), "b": (9000, 0)}, [("a", "b")])


def crowded(shops_needed):
    """All homes lie at one end of a street with 30 shops, each of which has room for ten postcodes."""
    homes = [(row, 0) for row in range(10 * shops_needed)]
    return region(homes, [(300 * row + 300, 0) for row in range(30)], capacity=0.1)


def test_a_short_list_still_holds_the_far_shops_that_a_tight_region_needs():
    tight, streets = crowded(25), streets_of(HIGH_STREET)
    listed = road_distances(tight, streets, candidates=3).region
    assert len(listed.distances) <= 5 * len(tight.postcodes)
    report = solve(listed)
    assert report.status != "over_capacity"
    assert report.summary.average_distance_m == pytest.approx(solve(tight).summary.average_distance_m)

    metres = measure(tight, streets)[0]
    nearest_twenty = replace(tight, distances=table(metres, metres.argsort().argsort() < 20))
    assert solve(nearest_twenty).status == "over_capacity"


def test_the_list_leaves_room_for_growth():
    listed = road_distances(crowded(5), streets_of(HIGH_STREET), candidates=3).region
    grown = replace(listed, postcodes=replace(listed.postcodes, volume_m3=listed.postcodes.volume_m3 * 5))
    assert solve(grown).status != "over_capacity"


def test_a_current_shop_is_listed_however_far_it_is():
    town = region([(0, 0), (10, 0)], [(300 * row, 0) for row in range(30)])
    town.postcodes.current[0] = 29, 28
    pairs = road_distances(town, streets_of(HIGH_STREET), candidates=2).region.distances
    assert pairs.retailer[pairs.postcode == 0].tolist() == [0, 1, 28, 29]


def test_closed_shops_do_not_crowd_out_the_open_ones():
    town = region([(0, 0)], [(300 * row, 0) for row in range(30)])
    town.retailers.closed[:10] = True
    assert road_distances(town, streets_of(HIGH_STREET), candidates=4).region.distances.retailer.tolist() == [
        0,
        1,
        10,
        11,
    ]


def test_a_town_gets_every_pair_and_hears_that_old_distances_are_gone():
    first = road_distances(crowded(1), streets_of(HIGH_STREET))
    assert (len(first.region.distances), first.warnings) == (300, ())
    assert [found.code for found in road_distances(first.region, streets_of(HIGH_STREET)).warnings] == [
        "distances_replaced"
    ]


CORNER = network({"a": (0, 0), "b": (400, 0), "c": (400, 300)}, [("a", "b"), ("b", "c")])
ROUND_THE_CORNER = render(region([(0, 0)], [(400, 300)]), "json").content


@pytest.mark.parametrize("name", ["out.xlsx", "out.json", "out.csv"])
def test_the_command(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "region.json").write_bytes(ROUND_THE_CORNER)
    (tmp_path / "roads.graphml.gz").write_bytes(gzip.compress(graphml(CORNER)))
    done = CliRunner().invoke(main, ["distances", "region.json", "roads.graphml.gz", "-o", name])
    assert done.exit_code == 0
    assert "40% longer" in done.stdout and "OpenStreetMap" in done.stdout
    written = (tmp_path / name).read_bytes()
    source = [Upload(ROUND_THE_CORNER), Upload(written, "distances.csv")] if name.endswith("csv") else Upload(written)
    assert read_region(source).distances.metres.tolist() == [700]


def test_through_the_service(tmp_path):
    files = {"file": ("region.json", ROUND_THE_CORNER), "roads": ("roads.graphml", graphml(CORNER))}
    with running_service(tmp_path) as service:
        answer = service.post("/distances?mode=drive", files=files).json()
        assert answer["summary"]["mode"] == "drive"
        assert service.post("/solve", json=answer).json()["summary"]["average_distance_m"] == 700

        refused = service.post("/distances?mode=fly&candidates=0", files=files)
        assert (refused.status_code, [e["location"] for e in refused.json()["errors"]]) == (422, ["mode", "candidates"])
        refused = service.post("/distances", files=files | {"roads": files["file"]})
        assert (refused.status_code, refused.json()["errors"][0]["code"]) == (422, "invalid_roads")


@needs_data
def test_a_short_list_for_delft_is_as_good_as_all_pairs():
    delft = read_region(DATA / "regions" / "delft")
    streets = read_streets((DATA / "places" / "roads_delft.graphml.gz").read_bytes(), "delft", "walk")
    short, whole = (solve(road_distances(delft, streets, count).region) for count in (3, None))
    assert len(short.region.distances) < len(whole.region.distances) / 4
    assert short.status != "over_capacity"
    assert short.summary.average_distance_m < 1.001 * whole.summary.lp_bound_m
