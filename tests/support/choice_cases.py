"""Seeded villages with optional shops, the checked result of a choice, and the best plan of each set by brute force."""

import json
import math
import random
from itertools import combinations

import numpy as np

import catchment
from tests.support.checker import _Request, check
from tests.support.regions_with_rules import RULES, village

MORE_RULES = ("detour", "reserved", "empty")


def village_with_options(seed, rules=(), *, shops=5, stay=1, spare=1.0, areas=4, each=2, **settings):
    """All shops but `stay` are optional. Together they have the share `spare` more space than is needed."""
    rules, draw = tuple(rules), random.Random(f"options {seed}")
    body = village(seed, shops, areas, each, spare, tuple(rule for rule in rules if rule in RULES))
    for shop in draw.sample(body["retailers"], len(body["retailers"]) - stay):
        shop["optional"] = True
    if "detour" in rules:
        body["settings"]["max_detour_m"] = 700
    if "reserved" in rules:
        for shop in body["retailers"]:
            shop["reserved_m3"] = round(draw.uniform(0, 0.3) * shop["capacity_m3"], 4)
    if "empty" in rules:
        body["postcodes"][0] |= {"parcels_2tna": 0, "parcels_asia": 0, "volume_2tna_m3": 0, "volume_asia_m3": 0}
    body["settings"] |= settings
    return body


def candidates_of(body):
    return [shop["retailer_id"] for shop in body["retailers"] if shop.get("optional") and not shop.get("closed")]


def with_only(body, chosen):
    """The other optional shops are closed."""
    shut = set(candidates_of(body)) - set(chosen)
    shops = [shop | {"closed": True} if shop["retailer_id"] in shut else shop for shop in body["retailers"]]
    return body | {"retailers": shops}


def chosen_in(body, **settings):
    """The result as JSON, once the checker has recomputed its plan."""
    body = body | {"settings": body["settings"] | settings}
    report = catchment.choose(catchment.read(body))
    result = json.loads(catchment.render(report, "json"))
    choice, shut = result["choice"], {shop["retailer_id"] for shop in result["retailers"] if shop["closed"]}
    check(with_only(body, choice["chosen"]), result)
    assert choice["candidates"] == candidates_of(body)
    assert shut - {"SHUT"} == set(choice["left_out"]) == set(choice["candidates"]) - set(choice["chosen"])
    assert len(choice["chosen"]) == choice["open_count"] == settings.get("open_count", choice["open_count"])
    assert choice["lower_bound_m"] is not None or not choice["proven"]
    return result


def _least_cost(cost, volume, limit):
    """By dynamic programming over the sets of rows that the shops so far have taken."""
    rows = len(volume)
    members = (np.arange(2**rows)[:, None] >> np.arange(rows) & 1).astype(bool)
    taken, added = np.zeros(1, int), np.zeros(1, int)
    for row in 1 << np.arange(rows):
        taken, added = np.concatenate((taken, taken | row, taken)), np.concatenate((added, added, added | row))
    least = np.where(members.any(axis=1), np.inf, 0.0)
    for own, room in zip(cost.T, limit, strict=True):
        alone = np.where(members @ volume <= room + 1e-7, np.where(members, own, 0.0).sum(axis=1), np.inf)
        np.minimum.at(least, taken | added, least[taken] + alone[added])
    return least[-1]


def optimum_of(body):
    """Per parcel, without any cost of overflow. Infinite if no plan fits, and None if a postcode has no shop."""
    request = _Request(body)
    with np.errstate(invalid="ignore"):
        metres, counted = request.trips(slice(None))
    if not np.isfinite(metres).any(axis=1).all() or request.closed[request.current[request.locked]].any():
        return None
    cost = np.where(np.isfinite(metres), request.parcels[:, None] * np.nan_to_num(counted, posinf=0), math.inf)
    return _least_cost(cost, request.volume, request.usable) / request.parcels.sum()


def optima(body, count):
    """For each choice of this many that leaves every postcode a shop."""
    found = {chosen: optimum_of(with_only(body, chosen)) for chosen in combinations(candidates_of(body), count)}
    return {chosen: cost for chosen, cost in found.items() if cost is not None}
