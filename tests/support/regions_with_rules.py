"""Seeded regions with every kind of rule, and what they mean, worked out from the request body alone."""

import math
import random
from collections import Counter, defaultdict
from string import ascii_uppercase

import numpy as np

from catchment.inputs import read_region

RULES = ("split", "closed", "barred", "locks", "reach", "penalty", "roads")
X, Y = 110_000, 400_000


def home(postcode, x, volume=1.0, parcels=1.0, **more):
    return {"postcode": postcode, "x": X + x, "y": Y, "parcels": parcels, "volume_m3": volume, **more}


def shop(name, x, capacity, **more):
    return {"retailer_id": name, "x": X + x, "y": Y, "capacity_m3": capacity, **more}


def region_of(body, **settings):
    return read_region(body | {"settings": body.get("settings", {}) | settings})


def village(seed, shops=3, areas=4, each=2, spare=0.3, rules=()):
    """`areas` PC5 areas, three to a PC4, with `each` postcodes close together in each."""
    draw, names = random.Random(seed), [f"S{n}" for n in range(shops)]
    homes = []
    for area in range(areas):
        x, y = draw.uniform(0, 3000), draw.uniform(0, 3000)
        for letter in ascii_uppercase[:each]:
            row = {"postcode": f"{4811 + area // 3}{ascii_uppercase[area % 3]}{letter}"}
            row |= {"x": X + x + draw.uniform(0, 500), "y": Y + y + draw.uniform(0, 500)}
            for flow in ("2tna", "asia"):
                row |= {f"parcels_{flow}": draw.randint(1, 9), f"volume_{flow}_m3": round(draw.uniform(0.01, 0.2), 4)}
            homes.append(row)
    shares = [draw.uniform(0.6, 1.4) for _ in names]
    space = (1 + spare) * sum(row["volume_2tna_m3"] + row["volume_asia_m3"] for row in homes) / sum(shares)
    retailers = [
        shop(name, draw.uniform(0, 3500), round(space * share, 4), y=Y + draw.uniform(0, 3500))
        for name, share in zip(names, shares, strict=True)
    ]
    return _with_rules({"retailers": retailers, "postcodes": homes, "settings": {}}, rules, draw)


def _with_rules(body, rules, draw):
    homes, shops, settings = body["postcodes"], list(body["retailers"]), body["settings"]
    settings["split_flows"] = "split" in rules
    if "closed" in rules:
        body["retailers"].insert(1, shop("SHUT", 1500, 99, y=Y + 1500, closed=True))
    if "barred" in rules:
        codes = (row["postcode"][: draw.choice((5, 6))] for row in draw.sample(homes, 1 + len(homes) // 6))
        body["barred"] = [{"postcode": code, "retailer_id": "S0"} for code in dict.fromkeys(codes)]
    if "reach" in rules:
        settings["max_distance_m"] = 2400
    if "penalty" in rules:
        settings["move_penalty_m"] = 250
        for row in homes:
            row["current_retailer_id"] = draw.choice(body["retailers"])["retailer_id"]
    if "locks" in rules:
        for row in draw.sample(homes, 1 + len(homes) // 8):
            row |= {"current_retailer_id": draw.choice(shops[1:])["retailer_id"], "locked": True}
    if "roads" in rules:
        body["distances"] = [
            {"postcode": row["postcode"], "retailer_id": own["retailer_id"], "distance_m": factor * _line(row, own)}
            for row in draw.sample(homes, len(homes) // 2)
            for own in (shops if row.get("locked") else draw.sample(shops, max(len(shops) - 1, 2)))
            for factor in [draw.uniform(1, 1.6)]
        ]
    return body


def some_rules(seed):
    draw = random.Random(f"rules {seed}")
    return tuple(rule for rule in RULES if draw.random() < 0.3)


def _line(one, other):
    return math.dist((one["x"], one["y"]), (other["x"], other["y"]))


def open_shops(body):
    return {row["retailer_id"]: row for row in body["retailers"] if not row.get("closed")}


def trips(body, row):
    """The metres to each shop that this postcode may use."""
    roads = {d["retailer_id"]: d["distance_m"] for d in body.get("distances", []) if d["postcode"] == row["postcode"]}
    bars = {bar["retailer_id"] for bar in body.get("barred", []) if row["postcode"].startswith(bar["postcode"])}
    metres = roads or {name: _line(row, own) for name, own in open_shops(body).items()}
    metres = {name: trip for name, trip in metres.items() if name not in bars}
    if row.get("locked"):
        return {row["current_retailer_id"]: metres[row["current_retailer_id"]]}
    reach = max(body["settings"].get("max_distance_m", math.inf), min(metres.values()))
    return {name: trip for name, trip in metres.items() if trip <= reach}


def _amount(row, what, flows):
    return sum(row[what.format(flow)] for flow in flows)


def _areas(body, characters):
    """Lists of postcodes. Where they have no shop in common, one list per nearest shop."""
    areas = defaultdict(list)
    for row in body["postcodes"]:
        areas[row["postcode"][:characters]].append(row)
    for rows in areas.values():
        whole, parts = set.intersection(*(set(trips(body, row)) for row in rows)), defaultdict(list)
        for row in rows:
            metres = trips(body, row)
            parts[None if whole else min(metres, key=metres.get)].append(row)
        yield from parts.values()


def _costs(body, rows, flows):
    """Per open shop, what sending these flows of these postcodes there costs."""
    shops, metres = open_shops(body), [trips(body, row) for row in rows]
    parcels = [_amount(row, "parcels_{}", flows) for row in rows]
    weights = [_amount(row, "parcels_{}", ("2tna", "asia")) for row in rows]
    centre = {axis: np.average([row[axis] for row in rows], weights=weights) for axis in "xy"}
    by_road = {d["postcode"] for d in body.get("distances", [])} & {row["postcode"] for row in rows}
    held = Counter(dict.fromkeys([None, *shops], 0))
    for row, count in zip(rows, parcels, strict=True):
        held[row["current_retailer_id"] if row.get("current_retailer_id") in shops else None] += count
    current = max(held, key=held.get)
    for name, own in shops.items():
        if not all(name in allowed for allowed in metres):
            yield math.inf
            continue
        trip = np.average([allowed[name] for allowed in metres], weights=parcels) if by_road else _line(centre, own)
        yield sum(parcels) * (trip + body["settings"].get("move_penalty_m", 0) * (current not in (None, name)))


def model_of(body, level):
    """Costs per parcel of the region (elements by open shops), volumes and limits."""
    flow_sets = [("2tna",), ("asia",)] if body["settings"]["split_flows"] else [("2tna", "asia")]
    elements = [(rows, flows) for rows in _areas(body, int(level[2])) for flows in flow_sets]
    parcels = sum(row["parcels_2tna"] + row["parcels_asia"] for row in body["postcodes"])
    cost = np.array([list(_costs(body, rows, flows)) for rows, flows in elements]) / parcels
    volume = np.array([sum(_amount(row, "volume_{}_m3", flows) for row in rows) for rows, flows in elements])
    return cost, volume, np.array([own["capacity_m3"] for own in open_shops(body).values()])
