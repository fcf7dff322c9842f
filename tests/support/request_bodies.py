"""Small request bodies, and a reading of them that shares no code with the product."""

import json

import numpy as np

import catchment

EAST, NORTH = 150_000, 450_000


def code(number):
    return f"{1000 + number // 100}{'ABCDEFGHJK'[number // 10 % 10]}{'ABCDEFGHJK'[number % 10]}"


def street(homes, shops, **tables):
    """Homes as (metres, m³) and shops as (metres, m³), named A, B, ... Each home has one parcel."""
    return {
        "retailers": [
            {"retailer_id": "ABCDEFGH"[n], "x": EAST + at, "y": NORTH, "capacity_m3": size}
            for n, (at, size) in enumerate(shops)
        ],
        "postcodes": [
            {"postcode": code(n), "x": EAST + at, "y": NORTH, "parcels": 1, "volume_m3": size}
            for n, (at, size) in enumerate(homes)
        ],
        **tables,
    }


def town(seed, homes, shops, spare=0.3, **settings):
    rng = np.random.default_rng(seed)
    parcels = rng.uniform(0.5, 3, (homes, 2))
    volume = parcels * rng.uniform([0.01, 0.003], [0.03, 0.008], (homes, 2))
    sizes = rng.uniform(0.5, 1.5, shops)
    sizes *= (1 + spare) * volume.sum() / sizes.sum()

    def place():
        return {"x": EAST + rng.uniform(0, 3000), "y": NORTH + rng.uniform(0, 3000)}

    demand = ("parcels_2tna", "parcels_asia", "volume_2tna_m3", "volume_asia_m3")
    return {
        "retailers": [
            {"retailer_id": f"R{n}", **place(), "capacity_m3": (size + 0.1) / 0.72, "reserved_m3": 0.1}
            for n, size in enumerate(sizes.tolist())
        ],
        "postcodes": [
            {"postcode": code(n), **place(), **dict(zip(demand, row, strict=True))}
            for n, row in enumerate(np.hstack((parcels, volume)).tolist())
        ],
        "settings": {"alpha": 0.8, "beta": 0.9, **settings},
    }


def answer(body, use_case=catchment.solve, **settings):
    """The JSON result."""
    return json.loads(catchment.render(use_case(catchment.read(body, **settings)), "json"))


def with_plan(body, result):
    """A copy of the body whose current plan is the result's."""
    body = json.loads(json.dumps(body))
    rows = {row["postcode"]: row for row in body["postcodes"]}
    for found in result["assignments"]:
        column = "current_retailer_id_asia" if found["flow"] == "asia" else "current_retailer_id"
        rows[found["postcode"]][column] = found["retailer_id"]
    return body


def plan_of(result):
    return [row["retailer_id"] for row in result["assignments"]]


def warned(result, wanted):
    return [warning for warning in result["warnings"] if warning["code"] == wanted]


def _metres(body, home):
    """To each retailer, closed and barred ones too. Infinite where a postcode's distances do not list it."""
    listed = {r["retailer_id"]: r["distance_m"] for r in body.get("distances", []) if r["postcode"] == home["postcode"]}
    straight = {s["retailer_id"]: np.hypot(s["x"] - home["x"], s["y"] - home["y"]) for s in body["retailers"]}
    return np.array([listed.get(name, np.inf) if listed else metres for name, metres in straight.items()])


def model_of(body):
    """Per row of a plan: the cost of each retailer, the volume and the parcels. Then each retailer's usable space."""
    settings, shops, rows = body["settings"], body["retailers"], []
    names, closed = np.array([s["retailer_id"] for s in shops]), np.array([s.get("closed", False) for s in shops])
    for home in body["postcodes"]:
        bars = [bar["retailer_id"] for bar in body.get("barred", []) if home["postcode"].startswith(bar["postcode"])]
        metres = np.where(closed | np.isin(names, bars), np.inf, _metres(body, home))
        for flows in [["2tna"], ["asia"]] if settings.get("split_flows") else [["2tna", "asia"]]:
            current = (flows == ["asia"] and home.get("current_retailer_id_asia")) or home.get("current_retailer_id")
            moved = (names != current) & (current in names[~closed].tolist())
            allowed = ~moved if home.get("locked") else metres <= max(settings.get("max_distance_m", 1e9), metres.min())
            parcels, volume = (sum(home[c.format(flow)] for flow in flows) for c in ("parcels_{}", "volume_{}_m3"))
            cost = parcels * (metres + settings.get("move_penalty_m", 0) * moved)
            rows.append((np.where(allowed, cost, np.inf), volume, parcels))
    usable = [settings["alpha"] * settings["beta"] * s["capacity_m3"] - s["reserved_m3"] for s in shops]
    return *map(np.array, zip(*rows, strict=True)), np.where(closed, 0, np.maximum(usable, 0))
