"""Why it is this postcode that gives way at a crowded shop: it is set against the postcodes that stay there."""

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.planning.instance.arrays import Instance
from catchment.solver.problem import Pairs

WHYS = ("large", "current", "tidy", "kept", "bound", "near", "bulky", "packing")
"""The first that holds is given."""
PLAINLY = 1.25
BATCH = 1_000_000


def _totals(instance: Instance, members: Pairs, source: Ints, target: Ints) -> Floats:
    problem, pair, item = instance.problem, members.item, members.shop
    here, there = (np.searchsorted(instance.retailer, shops)[pair] for shops in (source, target))
    free, parcels = problem.allows(item, there), instance.parcels[item]
    extra = problem.metres(item, there) - problem.metres(item, here)
    amounts = parcels, problem.volume[item], parcels * extra
    return np.array([np.bincount(pair, free * each, len(source)) for each in amounts])


def _stayers(instance: Instance, retailer: Ints, source: Ints, target: Ints) -> Floats:
    """A column per pair: the parcels, m³ and extra metres of the source's items that may use the target."""
    given = np.flatnonzero(retailer != NONE)
    members = Pairs.of(len(instance.region.retailers), retailer[given], given)
    batches = np.array_split(np.arange(len(source)), 1 + members.sizes[source].sum() // BATCH)
    return np.hstack([_totals(instance, members.take(source[own]), source[own], target[own]) for own in batches])


def why_these(instance: Instance, retailer: Ints, rows: Ints, wanted: Ints, tidied: Bools, scored: bool) -> Ints:
    """For each of these rows, which found no room at the retailers `wanted`, its place in WHYS."""
    everywhere, got = instance.everywhere, retailer[rows]
    pairs, pair = np.unique(wanted << 32 | got, return_inverse=True)
    parcels, volume, metres = (each[pair] for each in _stayers(instance, retailer, pairs >> 32, pairs & 0xFFFFFFFF))
    own_parcels, own_volume = instance.parcels[rows], everywhere.volume[rows]
    detour = everywhere.metres(rows, got) - everywhere.metres(rows, wanted)
    bulkier = own_volume * parcels > 1.001 * volume * own_parcels
    plainly_bulkier = own_volume * parcels > PLAINLY * volume * own_parcels
    cheaper = own_parcels * detour * volume < metres * own_volume
    cases = {
        "large": own_volume > everywhere.limit[wanted] + TOLERANCE_M3,
        "current": np.full(len(rows), scored),
        "tidy": tidied,
        "kept": (got == everywhere.current[rows]) & (everywhere.penalty > 0),
        "bound": (parcels == 0) & (volume == 0),
        "near": cheaper & (detour * parcels < metres) & ~plainly_bulkier,
        "bulky": cheaper & bulkier,
    }
    return np.select([cases[why] for why in WHYS[:-1]], range(len(cases)), len(cases))
