"""Why it is this postcode that gives way at a crowded shop: it is set against the postcodes that stay there."""

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.model.notice import text
from catchment.planning.instance.arrays import Instance
from catchment.solver.problem import Pairs

PLAINLY = 1.25


def _stayers(instance: Instance, retailer: Ints, source: Ints, target: Ints) -> tuple[Floats, Floats, Floats]:
    """Per pair of retailers, totals over the source's items that may go to the target: parcels, m³ and extra metres."""
    problem, given = instance.problem, np.flatnonzero(retailer != NONE)
    members = Pairs.of(len(instance.region.retailers), retailer[given], given).take(source)
    pair, item = members.item, members.shop
    here, there = (np.searchsorted(instance.retailer, shops)[pair] for shops in (source, target))
    free, parcels = problem.allows(item, there), instance.parcels[item]
    extra = problem.metres(item, there) - problem.metres(item, here)
    totals = [np.bincount(pair, free * each, len(source)) for each in (parcels, problem.volume[item], parcels * extra)]
    return totals[0], totals[1], totals[2]


def why_these(instance: Instance, retailer: Ints, rows: Ints, wanted: Ints, tidied: Bools, scored: bool) -> np.ndarray:
    """A sentence for each of these rows, which found no room at the retailers `wanted`."""
    everywhere, got = instance.everywhere, retailer[rows]
    pairs, pair = np.unique(wanted << 32 | got, return_inverse=True)
    parcels, volume, metres = (each[pair] for each in _stayers(instance, retailer, pairs >> 32, pairs & 0xFFFFFFFF))
    own_parcels, own_volume = instance.parcels[rows], everywhere.volume[rows]
    detour = everywhere.metres(rows, got) - everywhere.metres(rows, wanted)
    bulkier = own_volume * parcels > 1.001 * volume * own_parcels
    plainly_bulkier = own_volume * parcels > PLAINLY * volume * own_parcels
    cheaper = own_parcels * detour * volume < metres * own_volume
    cases = {
        "gives_way.large": own_volume > everywhere.limit[wanted] + TOLERANCE_M3,
        "gives_way.current": np.full(len(rows), scored),
        "gives_way.tidy": tidied,
        "gives_way.kept": (got == everywhere.current[rows]) & (everywhere.penalty > 0),
        "gives_way.bound": (parcels == 0) & (volume == 0),
        "gives_way.near": cheaper & (detour * parcels < metres) & ~plainly_bulkier,
        "gives_way.bulky": cheaper & bulkier,
    }
    sentences = np.array([text(key) for key in (*cases, "gives_way.packing")], object)
    return sentences[np.select(list(cases.values()), range(len(cases)), len(cases))]
