"""Damaged copies of the project's own samples, and what must hold of whatever is read from them."""

import json

import numpy as np

from catchment.inputs import Upload, read_region
from catchment.model.notice import InputError
from tests.inputs.sources import members, town, zipped

EDITS = Upload(
    b'{"retailers": [{"retailer_id": "007", "closed": true}], "barred": [{"postcode": "4811", "retailer_id": "1E5"}],'
    b' "shelves": [{"retailer_id": "12", "length_cm": 90, "depth_cm": 40, "height_cm": 30}], "settings": {"beta": 0.9}}'
)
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


def damaged(upload, rng, opened=("sheet", "work", "String", "content", "csv", "styles")):
    """Damage to the file itself or, past its checksums, to a member with one of these words in its name."""
    files = members(upload) if upload.content.startswith(b"PK") else {}
    names = [name for name in files if any(word in name for word in opened)]
    if names and rng.random() < 0.7:
        name = rng.choice(names)
        return zipped(files | {name: mutated(files[name], rng)})
    return Upload(mutated(upload.content, rng))
