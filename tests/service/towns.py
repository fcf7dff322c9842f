"""Generated regions as request bodies, and a check of a plan that shares no code with the product."""

import csv
import io
import itertools
import math
import random
import string
import zipfile

import openpyxl
import pytest

ENDLESS = {"effort": "thorough", "time_limit_s": 600}
"""With a tight town, a run that lasts until it is stopped."""


def town(seed=0, postcodes=60, retailers=4, spare=0.15):
    """Its seed is in every retailer's id, so that no result can pass for another town's."""
    draw = random.Random(seed)
    codes = (
        "".join(code) for code in itertools.product(map(str, range(4811, 4900)), *[string.ascii_uppercase[:18]] * 2)
    )

    def place():
        return {"x": draw.randint(110_000, 115_000), "y": draw.randint(398_000, 403_000)}

    homes = [
        {"postcode": code, **place(), "parcels": draw.randint(1, 9), "volume_m3": round(draw.uniform(0.01, 0.2), 5)}
        for code in itertools.islice(codes, postcodes)
    ]
    capacity = round(sum(home["volume_m3"] for home in homes) * (1 + spare) / retailers, 2)
    shops = [{"retailer_id": f"T{seed}-{n}", **place(), "capacity_m3": capacity} for n in range(retailers)]
    return {"retailers": shops, "postcodes": homes}


def tight_town(seed=0):
    """Too hard to prove optimal, so that a thorough run uses all of its time."""
    return town(seed, postcodes=900, retailers=30, spare=0.03)


def with_current_plan(body):
    first = body["retailers"][0]["retailer_id"]
    return body | {"postcodes": [home | {"current_retailer_id": first} for home in body["postcodes"]]}


def check_plan(body, result):
    """Every postcode once, every retailer within capacity, and the stated average is the true one."""
    shops = {shop["retailer_id"]: shop for shop in body["retailers"]}
    assert [row["postcode"] for row in result["assignments"]] == [home["postcode"] for home in body["postcodes"]]
    load, metres = dict.fromkeys(shops, 0.0), 0.0
    for home, row in zip(body["postcodes"], result["assignments"], strict=True):
        shop = shops[row["retailer_id"]]
        load[row["retailer_id"]] += home["volume_m3"]
        metres += home["parcels"] * math.dist((home["x"], home["y"]), (shop["x"], shop["y"]))
    assert all(load[name] <= shop["capacity_m3"] + 1e-6 for name, shop in shops.items())
    average = metres / sum(home["parcels"] for home in body["postcodes"])
    assert result["summary"]["average_distance_m"] == pytest.approx(average, abs=0.01)


def _grid(rows):
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def as_grids(body):
    return {"sheets": {name.title(): _grid(rows) for name, rows in body.items()}}


def as_workbook(body):
    book, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, grid in as_grids(body)["sheets"].items():
        sheet = book.create_sheet(name)
        for row in grid:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def as_zip(body):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, rows in body.items():
            lines = io.StringIO()
            csv.writer(lines).writerows(_grid(rows))
            archive.writestr(f"{name}.csv", lines.getvalue())
    return buffer.getvalue()
