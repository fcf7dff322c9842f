"""Fetching the postcode list from a stand-in, and areas by town."""

import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from catchment.cli import main
from catchment.inputs import Upload, postcodes_in_area, stored_places
from catchment.inputs.geo.areas import in_area
from catchment.inputs.geo.postcode_download import fetch_postcodes
from catchment.inputs.geo.postcode_import import import_postcodes
from catchment.model.folders import postcode_list_path
from catchment.model.notice import InputError
from tests.support.geonames import ROWS, download, lines, stand_in

BELGIAN = [("BE", "4811", "Ergens", 51.12, 4.34), ("BE", "2610", "Elders", 51.17, 4.39)]


@pytest.fixture
def site(monkeypatch):
    with stand_in() as running:
        monkeypatch.setenv("CATCHMENT_POSTCODE_URL", running.url)
        yield running


def refused(action, *arguments):
    with pytest.raises(InputError) as caught:
        action(*arguments)
    return caught.value.errors[0]


def test_the_command_is_named_where_the_list_is_missing_and_fetches_it(site, tmp_path):
    template = ["template", str(tmp_path / "breda.xlsx"), "--area", "Breda"]
    assert "catchment postcodes fetch" in CliRunner().invoke(main, template).stderr
    assert site.asked == 0
    done = CliRunner().invoke(main, ["postcodes", "fetch"])
    assert (done.exit_code, "CC BY 4.0" in done.stdout, "Downloading" in done.stderr) == (0, True, True)
    assert CliRunner().invoke(main, template).exit_code == 0


@pytest.mark.parametrize(
    "fault",
    [
        {"status": 404},
        {"breaks_off": True},
        {"breaks_off": True, "tells_length": False},
        {"breaks_off": True, "content": lines()},
        {"breaks_off": True, "content": lines(), "tells_length": False},
        {"content": download()[:-30]},
        {"content": b"<html>Log in first</html>"},
        {"content": b""},
        {"content": download(BELGIAN)},
    ],
)
def test_a_failed_download_changes_nothing(site, fault):
    import_postcodes(Upload(lines(ROWS[:1])))
    before = postcode_list_path().read_bytes()
    vars(site).update(fault)
    assert refused(fetch_postcodes, lambda progress: None, lambda: False).code == "download_failed"
    assert [file.read_bytes() for file in postcode_list_path().parent.iterdir()] == [before]


def test_a_download_can_be_stopped_or_switched_off(site, monkeypatch):
    assert refused(fetch_postcodes, lambda progress: None, lambda: True).code == "download_stopped"
    monkeypatch.setenv("CATCHMENT_POSTCODE_URL", "off")
    assert refused(fetch_postcodes, lambda progress: None, lambda: False).code == "fetching_off"
    assert stored_places() is None


@pytest.mark.parametrize(
    ("area", "expected"),
    [
        ("breda", ("4811AA", "4811AB", "4812AA")),
        ("Bavel, 4811 ab;Den Haag", ("2511AA", "4811AB", "4854AA")),
        ("7255 t/m 7551 4812", ("4812AA", "7255AA", "7551AA")),
    ],
)
def test_an_area_takes_towns_and_postcodes(area, expected):
    import_postcodes(Upload(download()))
    assert postcodes_in_area(area).codes == expected


def test_an_area_selects_from_any_postcodes():
    assert in_area("4811-4812A", ["4812", "4812A", "4811ZZ", "4810"]).tolist() == [False, True, True, False]
    assert in_area("4811-4815", ["4813-4815", "4815-4816"]).tolist() == [True, False]
    import_postcodes(Upload(download()))
    assert in_area("Breda", ["4854", "4812", "4811A", "4811AB"]).tolist() == [False, True, True, True]


def test_a_town_is_never_guessed():
    import_postcodes(Upload(download()))
    import_postcodes(Upload(lines([("NL", "1861 AA", "Bergen NH", 52.7, 4.7), ("NL", "5854 AA", "Bergen L", 51.6, 6)])))
    assert "Bergen L, Bergen NH" in refused(postcodes_in_area, "Bergen").message
    assert "7255, 7551-7552" in refused(postcodes_in_area, "Hengelo").message
    assert "Breda" in refused(postcodes_in_area, "Bredaa").message.partition("'Bredaa'")[2]


def test_the_first_releases_list_gains_towns_and_keeps_them():
    postcode_list_path().parent.mkdir()
    shutil.copy(Path(__file__).with_name("postcodes_v1.npz"), postcode_list_path())
    before = set(stored_places().codes)
    with pytest.raises(InputError, match="GeoNames has town names"):
        postcodes_in_area("Breda")
    import_postcodes(Upload(download()))
    import_postcodes(Upload(b"postcode,x,y\n4854AA,116000,397000\n"))
    import_postcodes(Upload(b"postcode;x;y;Woonplaats\n4854AB;116100;397000;Bavel\n"))
    assert before < set(stored_places().codes)
    assert postcodes_in_area("Bavel").x.tolist() == [116_000, 116_100]


def test_rows_of_other_countries_are_skipped_and_counted():
    assert "(BE): 2" in refused(import_postcodes, Upload(lines(BELGIAN))).message
    mixed = import_postcodes(Upload(lines([*BELGIAN, ("DE", "52134", "Dort", 50.87, 6.09), ROWS[0]])))
    assert (mixed.count, ["(BE, DE): 3" in found.message for found in mixed.warnings]) == (1, [True])
    assert import_postcodes(Upload(lines(BELGIAN))).count == 0
    import_postcodes(Upload(b"postcode,lat,lon,land\n2610,51.17,4.39,Belgie\n2611,52.01,4.36,Nederland\n"))
    assert stored_places().codes == ("2611", "4811AA")
