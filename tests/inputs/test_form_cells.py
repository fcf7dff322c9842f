"""What a surveyor writes outside the cells for sizes."""

import pytest

from catchment import outputs
from catchment.inputs import Upload, read_region
from catchment.operations.survey import merge_forms
from tests.inputs.sources import RECENTLY, grids, places, town, xlsx

HEADER = ["Shop name", "Retailer ID", "Length (cm)", "Depth (cm)", "Height (cm)", "Count", "Surveyed on", "Space (m³)"]


def merged(*rows, more=()):
    return merge_forms(grids(town(Shelves=None)), [("f", xlsx({"Shelves": [[*HEADER, *more], *rows]}))])


def row(space=None, sizes=(200, 50, 40, 2), name="Spar"):
    return [name, "R4", *sizes, RECENTLY, space]


def saved_again(result):
    return read_region(Upload(outputs.render(result, "xlsx").content))


@pytest.mark.parametrize(("typed", "m3"), [(3.5, 3.5), ("3,5 m3", 3.5), (0.05, 0.05), (45, 45)])
def test_a_typed_space_counts(typed, m3):
    result = merged(row("=C2*D2*E2*F2/1000000"), row(typed, (None, None, None, 2)))
    assert saved_again(result).surveyed_m3[3] == pytest.approx(0.8 + m3)
    assert places(result.warnings) == {("space_typed", "[f]Shelves!H3")}


@pytest.mark.parametrize("second", [row(3.5), row("een kast", [None] * 4)])
def test_a_typed_space_that_cannot_count_is_a_doubt(second):
    assert places(merged(row(0.8), second).warnings) == {("space_differs", "[f]Shelves!H3")}


@pytest.mark.parametrize(("name", "named"), [("Total", True), ("Jumbo", True), ("SPAR Centrum", False), (None, False)])
def test_a_name_that_is_not_the_ids(name, named):
    assert places(merged(row(), row(name=name)).warnings) == ({("name_differs", "[f]Shelves!B3")} if named else set())


@pytest.mark.parametrize("title", ["Remark", "Opmerking", "Notities", None])
def test_a_remark_is_kept(title):
    result = merged([*row(), "gaat weg"], [*row(sizes=[None] * 4), "kelder niet gezien"], more=[title])
    assert [shelf.remark for shelf in saved_again(result).shelves] == ["gaat weg"]
    assert [found.message.rpartition(": ")[2] for found in result.warnings] == ["gaat weg", "kelder niet gezien"]
