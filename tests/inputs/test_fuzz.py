"""Seeded fuzzing: whatever comes in, the reader gives a sound region or an InputError.

CATCHMENT_FUZZ_ROUNDS sets the number of files per format, for a longer run.
"""

import json
import os
import random
import struct
from datetime import date, time

import pytest

from catchment.inputs import Upload, read_region
from catchment.model.schema import REGION_TABLES
from catchment.model.settings import SETTING_COLUMNS
from catchment.operations.edits import edited_region
from catchment.outputs import render
from tests.inputs.sources import body, csv_zip, grids, xlsb, xlsx
from tests.outputs.own_workbooks import own_workbook
from tests.support.fuzzing import EDITS, damaged, full_town, survives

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


def fuzz_file(upload, seed):
    rng = random.Random(seed)
    assert False in {survives(damaged(upload, rng)) for _ in range(ROUNDS)}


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


@pytest.mark.parametrize("member", ["docProps/app.xml", "xl/theme/theme1.xml"])
def test_a_part_that_claims_more_bytes_than_there_are_is_not_copied(member):
    content = bytearray(own_workbook())
    struct.pack_into("<I", content, content.rindex(member.encode()) - 26, len(content) // 8)
    region = edited_region(Upload(bytes(content)), EDITS, {})
    assert read_region(Upload(render(region, "original").content)).retailers.closed.tolist() == [True, False, False]
