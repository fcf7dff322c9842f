"""The core: the items that the LP leaves in doubt, each with the few shops that are worth trying.

A plan costs the LP bound, plus its pairs' reduced costs, plus the price of the space that it leaves unused. Good plans
therefore differ from the LP only on pairs of small reduced cost, which lie along the borders between shops.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Floats, Ints
from catchment.solver.lp.pricing import cheapest_pairs, reduced_costs
from catchment.solver.problem import Pairs, Problem

SHOPS_PER_ITEM, SHOPS_PER_COARSE_ITEM = 8, 16
PER_BORDER = 16
PER_SHOP = 40
LARGE = 6.0
"""An item of this many times the usual volume at its shop takes more moves to make up for than a tree can try."""


class Graph(NamedTuple):
    """What the kernels see. Genes give, for each item of the core, its chosen pair.

    `limit` is what the other items leave of each shop. `near` lists each shop's items. `border` lists its neighbours,
    each with the two least reduced costs between them. `bulk` is the mean volume of a shop's items, and `fine` the
    cost of 1 m³ over a limit.
    """

    start: Ints
    shop: Ints
    cost: Floats
    volume: Floats
    limit: Floats
    price: Floats
    bulk: Floats
    near_start: Ints
    near: Ints
    border_start: Ints
    border: Ints
    border_costs: Floats
    fine: float


@dataclass(frozen=True, eq=False)
class Core:
    graph: Graph
    pairs: Pairs
    items: Ints
    others: Ints
    """A plan for the whole problem, of which the items outside the core keep their shop."""
    other_cost: float

    def genes(self, plan: Ints) -> Ints:
        """Of a plan that the core was built to hold."""
        return self.pairs.find(np.arange(len(self.items)), plan[self.items])

    def plan(self, genes: Ints) -> Ints:
        plan = self.others.copy()
        plan[self.items] = self.pairs.shop[genes]
        return plan


def _ranks(group: Ints) -> Ints:
    """How many earlier entries belong to the same group."""
    order = np.argsort(group, kind="stable")
    first = np.flatnonzero(np.diff(group[order], prepend=-1))
    ranks = np.empty(len(group), np.int64)
    ranks[order] = np.arange(len(group)) - np.repeat(first, np.diff(first, append=len(group)))
    return ranks


def _worth_trying(pairs: Pairs, volume: Floats, price: Floats) -> Pairs:
    """Each item's cheapest pair, and the alternatives that are among the cheapest of their border and of a shop."""
    reduced, item = reduced_costs(pairs, volume, price), pairs.item
    keep = np.zeros(len(reduced), bool)
    keep[pairs.least(reduced)] = True
    home = pairs.shop[keep][item]
    others = np.flatnonzero(~keep & (volume[item] > 0))
    others = others[np.argsort(reduced[others] / np.sqrt(volume[item[others]]))]
    source, target = home[others], pairs.shop[others]
    near = _ranks(np.minimum(source, target) * len(price) + np.maximum(source, target)) < PER_BORDER
    others, source, target = others[near], source[near], target[near]
    keep[others[np.minimum(_ranks(source), _ranks(target)) < PER_SHOP]] = True
    return pairs.where(keep)


def _borders(pairs: Pairs, reduced: Floats, shops: int) -> tuple[Ints, Ints, Floats]:
    home = pairs.shop[pairs.least(reduced)][pairs.item]
    order = np.flatnonzero(home != pairs.shop)
    order = order[np.argsort(reduced[order], kind="stable")]
    ends = np.column_stack((home[order], pairs.shop[order]))
    key, cost = (ends * shops + ends[:, ::-1]).ravel(), np.repeat(reduced[order], 2)
    keys, border = np.unique(key, return_inverse=True)
    ranks, costs = _ranks(key), np.zeros((len(keys), 2))
    costs[border[ranks == 0]] = cost[ranks == 0, None] * (1, 3)
    costs[border[ranks == 1], 1] = cost[ranks == 1]
    return np.searchsorted(keys // shops, np.arange(shops + 1)), keys % shops, costs


def make_core(problem: Problem, price: Floats, room: Floats, plans: Sequence[Ints]) -> Core:
    """A core around these prices that holds each of the plans. Coarse items may have to look further for room."""
    count = SHOPS_PER_COARSE_ITEM if problem.coarse else SHOPS_PER_ITEM
    pairs = _worth_trying(cheapest_pairs(problem, price, count, room), problem.volume, price)
    everything = np.arange(problem.items)
    for plan in plans:
        pairs = pairs.joined(everything, plan, problem.costs(everything, plan))
    items, settled = np.flatnonzero(pairs.sizes > 1), pairs.sizes == 1
    others = pairs.shop[pairs.start[:-1]]
    other_cost = float(pairs.value[pairs.start[:-1]][settled].sum())
    limit = problem.limit + 0.99 * TOLERANCE_M3 - np.bincount(others[settled], problem.volume[settled], problem.shops)

    pairs, volume = pairs.take(items), problem.volume[items]
    counts = np.bincount(pairs.shop, minlength=problem.shops)
    bulk = np.bincount(pairs.shop, volume[pairs.item], problem.shops) / np.maximum(counts, 1)
    near_start, near = np.concatenate(([0], np.cumsum(counts))), pairs.item[np.argsort(pairs.shop, kind="stable")]
    border_start, border, costs = _borders(pairs, reduced_costs(pairs, volume, price), problem.shops)
    fine = 1e4 * max(price.max(), pairs.value.sum() / max(volume.sum(), TOLERANCE_M3), 1.0)
    graph = Graph(*pairs, volume, limit, price, bulk, near_start, near, border_start, border, costs, float(fine))
    return Core(graph, pairs, items, others, other_cost)
