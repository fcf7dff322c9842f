"""A generated city of Amsterdam's size, as a request body. No place, shop or figure in it is real.

Postcodes lie along the streets of neighbourhoods, which thin out from the centre and leave a river free. Shops stand
where people live, more of them near the centre. A shop's size follows its own demand only loosely, so that sending
everyone to the nearest overloads four in ten. Only `Random.random` is drawn from: Python keeps its sequence
the same in every version.
"""

import cmath
import math
from itertools import product
from random import Random
from statistics import NormalDist

import numpy as np

POSTCODES, SHOPS, NEIGHBOURHOODS = 16_700, 93, 80
SPARE = 0.115
"""Usable space over demand, less one."""
ALPHA, BETA = 0.85, 0.9
CENTRE = 150_000 + 460_000j
PARCEL_M3 = {"2tna": 0.018, "asia": 0.005}
LETTERS = ["".join(pair) for pair in product("ABCDEGHJKLMNPRTVWXZ", repeat=2)]


def _normal(chance):
    return NormalDist().inv_cdf(chance.random())


def _lognormal(chance, spread):
    return math.exp(spread * _normal(chance))


def _neighbourhood_centres(chance, size):
    centres = []
    while len(centres) < round(size * NEIGHBOURHOODS):
        spot = math.sqrt(size) * complex(3000 * _normal(chance), 2500 * _normal(chance))
        if all(abs(spot - other) > 600 for other in centres):
            centres.append(spot)
    return sorted(centres, key=abs)


def _streets(chance, centre, count):
    """Spots on parallel streets 60 m apart, wider spread in the suburbs."""
    turn, spread, spots = cmath.rect(1, math.pi * chance.random()), 200 + abs(centre) / 40, []
    while len(spots) < count:
        spot = centre + turn * complex(spread * _normal(chance), 60 * round(spread * _normal(chance) / 60))
        if abs(spot.imag - 1500 - 700 * math.sin(spot.real / 2500)) > 150:  # The river.
            spots.append(spot)
    return sorted(spots, key=lambda spot: (round(((spot - centre) / turn).imag), ((spot - centre) / turn).real))


def _place(spot):
    return {"x": round((CENTRE + spot).real), "y": round((CENTRE + spot).imag)}


def _demand(chance, level):
    """One postcode in a hundred has a business or a block of flats."""
    size = level * _lognormal(chance, 0.5) * (8 if chance.random() < 0.01 else 1)
    row = {}
    for flow, usual in (("2tna", 0.88), ("asia", 0.55)):
        parcels = max(round(usual * size * _lognormal(chance, 0.3), 2), 0.01)
        row[f"parcels_{flow}"] = parcels
        row[f"volume_{flow}_m3"] = round(parcels * PARCEL_M3[flow] * _lognormal(chance, 0.25), 5)
    return row


def _postcodes(chance, size):
    rows = []
    for area, centre in enumerate(_neighbourhood_centres(chance, size)):
        count, level = len(range(area % NEIGHBOURHOODS, POSTCODES, NEIGHBOURHOODS)), _lognormal(chance, 0.25)
        for letters, spot in zip(LETTERS, _streets(chance, centre, count), strict=False):
            rows.append({"postcode": f"{1011 + area}{letters}", **_place(spot), **_demand(chance, level)})
    return rows


def _shops(chance, postcodes, count):
    """Postcodes run from the centre outwards, so the power draws more shops there."""
    homes, spots = np.array([complex(row["x"], row["y"]) for row in postcodes]), []
    while len(spots) < count:
        spot = homes[int(len(homes) * chance.random() ** 1.2)] + complex(25 * _normal(chance), 25 * _normal(chance))
        if all(abs(spot - other) > 150 for other in spots):
            spots.append(spot)
    volume = np.array([row["volume_2tna_m3"] + row["volume_asia_m3"] for row in postcodes])
    nearest_load = np.bincount(np.abs(homes[:, None] - spots).argmin(axis=1), volume, count)
    size = np.sqrt(nearest_load) * [_lognormal(chance, 0.6) for _ in spots]
    rows = []
    for number, usable in enumerate(((1 + SPARE) * volume.sum() * size / size.sum()).tolist()):
        reserved_share = 0.17 + 0.12 * chance.random()
        capacity = usable / (ALPHA * BETA - reserved_share)
        space = {"capacity_m3": round(capacity, 2), "reserved_m3": round(reserved_share * capacity, 2)}
        rows.append({"retailer_id": f"R{number + 1:04}", **_place(spots[number] - CENTRE), **space})
    return rows


def generated_city(seed=1, size=1.0):
    """`size` scales the postcodes, the shops and the area."""
    chance = Random(seed)
    postcodes = _postcodes(chance, size)
    shops = _shops(chance, postcodes, round(size * SHOPS))
    return {"retailers": shops, "postcodes": postcodes, "settings": {"alpha": ALPHA, "beta": BETA}}
