"""Whether divided items fit, as a maximum flow.

Costs play no part in that question, so all items that may use the same shops count as one. A country under a limit on
detours shrinks to a fifteenth that way, and a flow takes a hundredth of the time of the LP.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from catchment.model.arrays import NONE, Floats, Ints
from catchment.solver.lp.infeasibility import Bottleneck, bottleneck_at
from catchment.solver.lp.pricing import cheapest, nearest
from catchment.solver.problem import Pairs, Problem

MOST_ENTRIES = 6_000_000
UNITS = 2**30
"""In the largest capacity, since SciPy counts flow in 32 bits."""


class _TooManyPairsError(Exception):
    pass


def _allowed(problem: Problem, items: Ints) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Items in groups, with a row for each of all the shops that it may use, and a row of their costs."""
    count = 8
    while len(items):
        if len(items) * min(count, problem.shops) > MOST_ENTRIES:
            raise _TooManyPairsError
        shops, costs = cheapest(problem.take(items), np.zeros(problem.shops), count)
        complete = (shops[:, -1] == NONE) | (count >= problem.shops)
        yield items[complete], shops[complete], costs[complete]
        items, count = items[~complete], 2 * count


def _kinds(problem: Problem) -> Ints:
    """Equal for items with the same shops: the sum of a random number per shop. A nearest shop without space counts."""
    tags = np.random.default_rng(0).integers(2**64, size=(2, problem.shops + 1), dtype=np.uint64)
    tags[:, NONE] = 0
    barred = np.append(np.uint64(0), np.cumsum(tags[0, problem.barred.shop]))[problem.barred.start]
    kind = tags[0].sum() - np.diff(barred)
    for items, shops, _ in _allowed(problem, np.flatnonzero(np.isfinite(problem.reach) | (problem.listed.sizes > 0))):
        kind[items] = tags[0, shops].sum(axis=1)
    if not problem.limit.all():
        kind += np.where(problem.limit > 0, np.uint64(0), tags[1, :-1])[nearest(problem)]
    return kind.view(np.int64)


def merged(problem: Problem) -> Problem | None:
    """One item for all that may use the same shops, with those shops listed. None if that takes too many pairs."""
    problem = problem._replace(penalty=0.0)
    try:
        _, first, kind = np.unique(_kinds(problem), return_index=True, return_inverse=True)
        volume = np.bincount(kind, problem.volume).astype(float)
        few = problem.take(first)._replace(volume=volume, parcels=np.ones(len(first)))
        groups = [
            (np.repeat(items, shops.shape[1]), shops.ravel(), metres.ravel())
            for items, shops, metres in _allowed(few, np.arange(few.items))
        ]
    except _TooManyPairsError:
        return None
    item, shop, metres = map(np.concatenate, zip(*groups, strict=True))
    listed = Pairs.of(few.items, item[shop != NONE], shop[shop != NONE], metres[shop != NONE])
    return few._replace(listed=listed, barred=Pairs.empty(few.items), reach=np.full(few.items, np.inf))


def least_cut(problem: Problem) -> Bottleneck | None:
    """The proof that divided items do not fit, unless they do or miss by a rounding. Every item lists its shops."""
    items, shops, pairs, total = problem.items, problem.shops, problem.listed, problem.volume.sum()
    if not total:
        return None
    limit, source, sink = np.minimum(problem.limit, total), items + shops, items + shops + 1
    unit = max(problem.volume.max(), limit.max()) / UNITS
    tails = np.concatenate((np.full(items, source), pairs.item, items + np.arange(shops)))
    heads = np.concatenate((np.arange(items), items + pairs.shop, np.full(shops, sink)))
    units = np.concatenate((problem.volume // unit, np.full(len(pairs.shop), UNITS + 1), np.ceil(limit / unit)))
    network = csr_array((units.astype(np.int32), (tails.astype(np.int32), heads.astype(np.int32))), (sink + 1,) * 2)
    residual = network - maximum_flow(network, source, sink).flow
    reached = np.zeros(sink + 1, bool)
    reached[breadth_first_order(residual > 0, source, return_predecessors=False)] = True
    stuck = reached[items:source]
    return bottleneck_at(problem, stuck, np.full(shops, np.inf)) if stuck.any() else None
