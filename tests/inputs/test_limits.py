"""Input past a limit is refused before it costs much memory. Limits are lowered where the real ones take long."""

import gzip
import json
import struct
import subprocess
import sys

import pytest

from catchment.inputs import Upload, read_region
from catchment.model import limits
from catchment.model.notice import TooLarge
from tests.inputs.sources import (
    body,
    codes,
    csv_zip,
    edited,
    errors,
    grids,
    members,
    patched,
    places,
    same_as_clean,
    town,
    xlsb,
    xlsx,
    zipped,
)

SHEET = "xl/worksheets/sheet2.xml"
UNDER_A_CAP = """
import resource, sys
from pathlib import Path
from catchment.inputs import read_region
from catchment.model.notice import InputError
from catchment.inputs.roads.streets import read_streets
import python_calamine
resource.setrlimit(resource.RLIMIT_DATA, (600 * 2**20, 600 * 2**20))
for path in sys.argv[1:]:
    try:
        print(read_streets(Path(path).read_bytes(), "", "walk") if path.endswith("gz") else read_region(Path(path)))
    except InputError as error:
        print(next(found.code for found in error.errors if found.code != "missing_table"))
"""


def with_rows(xml):
    return patched(xlsx(town()), SHEET, b"</sheetData>", xml + b"</sheetData>")


def with_strings(upload, items, attributes=b""):
    return zipped(members(upload) | {"xl/sharedStrings.xml": b"<sst" + attributes + b">" + items + b"</sst>"})


def understated(upload, member):
    """The archive claims that this member is tiny."""
    content = bytearray(upload.content)
    struct.pack_into("<I", content, content.rindex(member.encode()) - 22, 100)
    return Upload(bytes(content))


def padded(upload, member):
    return zipped(members(upload) | {member: members(upload)[member] + b" " * 40_000_000})


def hostile_roads():
    def graph(filling, times):
        return gzip.compress(b"<graphml><graph>") + gzip.compress(filling) * times

    varied = b"".join(b'<data key="%d"/>' % n for n in range(50_000))
    return [
        (graph(b"<node>" + b" " * 2**24, 100), "roads_too_large"),
        (graph(b"".join(b'<node id="%d"/>' % n for n in range(100_000)), 60), "roads_too_large"),
        (graph(b"<node>", 1) + gzip.compress(varied) * 100, "invalid_roads"),
        (graph(b"<edge/>" * 100_000, 40), "invalid_roads"),
    ]


def hostile_files():
    far = b'<row r="1048576"><c r="XFD1048576"%s><v>1</v></c></row>'
    unaddressed = b'<row r="1048576">' + b"<c/>" * 16_000 + b"<c><v>1</v></c></row>"
    repeated = b"".join(b'<row r="%d"><c r="A%d" t="s"><v>0</v></c></row>' % (n, n) for n in range(9, 3000))
    entities = b'<!DOCTYPE x [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;">]><worksheet'
    spaces = with_rows(b" " * 40_000_000)
    cell = '<table:table-cell table:number-columns-repeated="16384" office:value-type="float" office:value="1"/>'
    ods = f'<table:table table:name="Postcodes"><table:table-row table:number-rows-repeated="1048576">{cell}'
    csv_files = members(csv_zip(town()))
    return [
        (with_rows(far % b""), "stray_cell"),
        (with_rows(far % b' x="/"'), "stray_cell"),
        (with_rows(unaddressed), "stray_cell"),
        (xlsb(edited(town(), "Postcodes", XFD900000=1)), "stray_cell"),
        (Upload(json.dumps(grids(edited(town(), "Postcodes", XFD90000=1))).encode()), "stray_cell"),
        (with_strings(with_rows(repeated), b"<si><t>" + b"a" * 2**20 + b"</t></si>"), "too_large"),
        (with_strings(xlsx(town()), b"", b' uniqueCount="4000000000"'), "damaged_file"),
        (patched(xlsx(town()), SHEET, b"<worksheet", entities), "damaged_file"),
        (spaces, "too_large"),
        (understated(spaces, SHEET), "too_large"),
        (Upload(gzip.compress(b"0" * 2**24) * 100), "too_large"),
        (zipped({"content.xml": ods + "</table:table-row></table:table>"}), "too_many_cells"),
        (zipped(csv_files | {"postcodes.csv": b"postcode\n" + b"1\n" * 6_000_000}), "too_many_rows"),
        (zipped(csv_files | {"postcodes.csv": b"postcode,x\n" + b"1\n" * 10**5 + b"1," * 9000}), "too_many_fields"),
        (Upload(b'{"retailers":' + b"[" * 100_000), "too_deep"),
        (Upload(json.dumps(body(town()) | {"barred": [{n: 1} for n in range(50_000)]}).encode()), "wrong_shape"),
        *((padded(xlsx(town()), member), "too_large") for member in ("_rels/.rels", "docProps/app.xml")),
        (understated(padded(xlsx(town()), "_rels/.rels"), "_rels/.rels"), "too_large"),
        (patched(xlsx(town()), "_rels/.rels", b"xl/workbook.xml", b"other/workbook.xml"), "damaged_file"),
        *((Upload(b'{"postcodes":[' + b"%s," % row * 2_000_000 + b"1]}"), "too_many_rows") for row in (b"{}", b"[]")),
        (zipped({f"{n}.csv": "" for n in range(10_001)}), "too_many_files"),
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a memory cap that the system enforces")
def test_hostile_files_are_refused_under_a_memory_cap(tmp_path, monkeypatch):
    roads = [(Upload(content, "roads.gz"), code) for content, code in hostile_roads()]
    uploads, expected = zip(*hostile_files(), *roads, strict=True)
    paths = [tmp_path / f"{number}{'.gz' * upload.name.endswith('gz')}" for number, upload in enumerate(uploads)]
    for path, upload in zip(paths, uploads, strict=True):
        path.write_bytes(upload.content)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    done = subprocess.run([sys.executable, "-c", UNDER_A_CAP, *paths], capture_output=True, text=True, timeout=300)
    assert (done.stderr, tuple(done.stdout.split())) == ("", expected)


def test_a_stray_cell_is_named():
    assert places(errors(xlsx(edited(town(), "Postcodes", XFD1048576="x")))) == {("stray_cell", "Postcodes!XFD1048576")}


def test_a_note_some_way_off_is_no_stray_cell():
    assert codes(same_as_clean(xlsx(edited(town(), "Postcodes", AZ5000="note"))).notices) == ["ignored_column"]


@pytest.mark.parametrize("formula", [b"", b'<row r="8"><c r="A8" t="str"><f>""</f><v></v></c></row>'])
def test_formatting_down_to_the_last_row_is_ordinary(formula):
    numbers = (*range(9, 1_048_576, 50), 1_048_576)
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/><c r="XFD%d" s="0"/></row>' % (n, n, n) for n in numbers)
    assert same_as_clean(with_rows(formula + rows)).notices == ()


def test_brackets_in_text_are_no_nesting():
    name = '\\"' + "[{" * 40 + "\\"
    request = json.dumps(body(edited(town(), "Retailers", B2=name)))
    assert read_region(Upload(request.encode())).retailers.names[0] == name


@pytest.mark.parametrize(("limit", "save"), [("MAX_BODY_BYTES", xlsx), ("MAX_UNPACKED_BYTES", csv_zip)])
def test_limits_in_bytes(monkeypatch, limit, save):
    monkeypatch.setattr(limits, limit, 400)
    with pytest.raises(TooLarge):
        read_region(save(town()))


@pytest.mark.parametrize("save", [xlsx, xlsb, csv_zip, body, grids])
@pytest.mark.parametrize(
    ("limit", "value", "code"),
    [
        ("MAX_CELLS", 50, "too_many_cells"),
        ("MAX_ROWS", 3, "too_many_rows"),
        ("MAX_RETAILERS", 3, "too_many_rows"),
        ("MAX_POSTCODES", 2, "too_many_rows"),
        ("MAX_SCENARIOS", 1, "too_many_scenarios"),
    ],
)
def test_limits_in_rows_and_cells(monkeypatch, save, limit, value, code):
    source = save(town(Scenarios=[["scenario"], ["A"], ["B"]]))
    monkeypatch.setattr(limits, limit, value)
    assert code in codes(errors(source))
