"""Seeded fuzzing: whatever comes in, the reader gives a sound region or an InputError.

CATCHMENT_FUZZ_ROUNDS sets the number of files per format, for a longer run.
"""

import json
import os
import random
from datetime import date, time

import numpy as np
import pytest

from catchment.inputs import Upload, read_region
from catchment.model.notice import InputError
from catchment.model.schema import REGION_TABLES
from catchment.model.settings import SETTING_COLUMNS
from tests.inputs.sources import body, csv_zip, grids, members, town, xlsb, xlsx, zipped

ROUNDS = int(os.environ.get("CATCHMENT_FUZZ_ROUNDS", "150"))
NAMES = [*(column.name for table in REGION_TABLES for column in table.columns), *SETTING_COLUMNS]
AWKWARD = [
    *(None, "", " ", 0, -1, 7, 1e308, -1e308, 1e-320, 10**30, float("nan"), True, False, [], {}, [[1]], ["pc4"]),
    *(
        "1.250",
        "1,5",
        "1e999",
        "٣",
        "²",
        "\0",
        "\ud800",
        "{x}",
        "Totaal",
        "R2",
        "4811",
        "4811AA",
        "ja",
        "cm",
        "(l)",
        "%",
    ),
    *("9" * 5000, "#N/A", "31-12-9999", "1-1-2199 23:59+99", {"date": "0001-01-01"}, {"date": 1}, {"error": None}),
    *(date(2026, 1, 1), time(1), 51.6, 4.8, 112000, 400000),
]
SPLINTERS = [b'"', b"<", b">", b",", b";", b"\n", b"\0", b"\xff\xff\xff\x7f", b"9999999999", b"-1", b"&", b"[", b"XFD"]


def full_town():
    return town(
        Distances=[["postcode", "retailer_id", "distance_m"], ["4812", "R2", 10]],
        Barred=[["postcode", "retailer_id"], ["4811", "R4"]],
        Scenarios=[["scenario", "retailer_id", "capacity_m3", "postcode", "beta"], ["A", "N1", 4, "4811AA", 0.9]],
    )


def survives(source, overrides=None):
    """Whether the source was accepted. Either way, what comes out must be fit to pass on."""
    try:
        region = read_region(source, overrides)
    except InputError as error:
        assert error.errors
        assert str(error).encode()
        return False
    retailers, postcodes = region.retailers, region.postcodes
    for values in (retailers.x, retailers.y, postcodes.x, postcodes.y, postcodes.parcels, region.usable_m3):
        assert np.isfinite(values).all()
    assert len(set(retailers.ids)) == len(retailers) > 0
    texts = [retailers.ids, retailers.names, retailers.extra, postcodes.extra, [n.message for n in region.notices]]
    assert json.dumps(texts, ensure_ascii=False, allow_nan=False).encode()
    return True


def mutated(content, rng):
    data = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, splinter = rng.randrange(len(data) + 1), rng.choice([*SPLINTERS, *[rng.randbytes(1)] * 5])
        overwritten = rng.choice([0, len(splinter), len(splinter), len(splinter), rng.randrange(30)])
        data[at : at + overwritten] = splinter
    return bytes(data)


def fuzz_file(upload, seed):
    """Damage the file itself or, past its checksums, a member that the reader opens."""
    rng = random.Random(seed)
    files = members(upload) if upload.content.startswith(b"PK") else {}
    opened = [name for name in files if any(word in name for word in ("sheet", "work", "String", "content", "csv"))]
    outcomes = set()
    for _ in range(ROUNDS):
        if opened and rng.random() < 0.7:
            name = rng.choice(opened)
            outcomes.add(survives(zipped(files | {name: mutated(files[name], rng)})))
        else:
            outcomes.add(survives(Upload(mutated(upload.content, rng))))
    assert False in outcomes


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("save", [xlsx, xlsb, csv_zip, lambda tables: Upload(json.dumps(body(tables)).encode())])
def test_damaged_files(save):
    fuzz_file(save(full_town()), seed=1)


@pytest.mark.parametrize("extension", ["xls", "ods", "xlsx"])
def test_damaged_files_from_libreoffice(libreoffice, extension):
    fuzz_file(libreoffice[f"growth.{extension}"], seed=2)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("as_grids", [True, False])
def test_awkward_values_anywhere(as_grids):
    rng, outcomes = random.Random(3), set()
    for _ in range(4 * ROUNDS):
        tables = full_town()
        request = grids(tables) if as_grids else body(tables)
        for _ in range(rng.choice([1, 1, 2, 6])):
            table = rng.choice(list(request.get("sheets", request).values()))
            row = rng.choice(table) if isinstance(table, list) else table
            if as_grids:
                at = rng.randrange(len(row) + 1)
                row[at : at + 1] = [rng.choice(rng.choice([AWKWARD, AWKWARD, NAMES]))]
            else:
                row[rng.choice([*row, rng.choice(NAMES)])] = rng.choice(AWKWARD)
        overrides = {rng.choice(NAMES): rng.choice(AWKWARD)} if rng.random() < 0.2 else None
        outcomes.add(survives(request, overrides))
    assert outcomes == {True, False}
