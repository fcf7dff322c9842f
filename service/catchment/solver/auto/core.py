"""The core: the items that the LP leaves in doubt, each with the few shops that are worth trying.

A plan costs the LP bound, plus its pairs' reduced costs, plus the price of the space that it leaves unused. Good plans
therefore differ from the LP only on pairs of small reduced cost, which lie along the borders between shops.

The idea of a core is from Balas and Zemel (1980), "An algorithm for large zero-one knapsack problems".
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Floats, Ints
from catchment.solver.auto.params import CoreParams, core_params_for
from catchment.solver.lp.pricing import cheapest_pairs, reduced_costs
from catchment.solver.problem import Pairs, Problem


class Graph(NamedTuple):
    """What the kernels see. Items are those of the core, and genes give each one's chosen pair."""

    start: Ints  # item j has the pairs start[j]:start[j + 1]
    shop: Ints  # per pair
    cost: Floats  # per pair, without the price of space
    volume: Floats  # per item
    limit: Floats  # per shop, what the items outside the core leave of it
    price: Floats  # per shop
    mean_volume: Floats  # per shop, of the items that have a pair with it
    near_start: Ints  # shop i has the items near[near_start[i]:near_start[i + 1]]
    near: Ints
    border_start: Ints  # shop i has the neighbours border[border_start[i]:border_start[i + 1]]
    border: Ints
    border_costs: Floats  # per entry of `border`, the two least reduced costs between the two shops
    overload_penalty: float  # the cost of 1 m³ over a limit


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


def _worth_trying(pairs: Pairs, volume: Floats, price: Floats, params: CoreParams) -> Pairs:
    """Each item's cheapest pair, and the alternatives that are among the cheapest of their border and of a shop."""
    reduced, item = reduced_costs(pairs, volume, price), pairs.item
    keep = np.zeros(len(reduced), bool)
    keep[pairs.least(reduced)] = True
    home = pairs.shop[keep][item]
    others = np.flatnonzero(~keep & (volume[item] > 0))
    others = others[np.argsort(reduced[others] / np.sqrt(volume[item[others]]))]
    source, target = home[others], pairs.shop[others]
    near = _ranks(np.minimum(source, target) * len(price) + np.maximum(source, target)) < params.pairs_per_border
    others, source, target = others[near], source[near], target[near]
    keep[others[np.minimum(_ranks(source), _ranks(target)) < params.pairs_per_shop]] = True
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
    """A core around these prices that holds each of the plans."""
    params = core_params_for(problem)
    pairs = _worth_trying(cheapest_pairs(problem, price, params.shops_per_item, room), problem.volume, price, params)
    everything = np.arange(problem.items)
    for plan in plans:
        pairs = pairs.joined(everything, plan, problem.costs(everything, plan))
    items, settled = np.flatnonzero(pairs.sizes > 1), pairs.sizes == 1
    others = pairs.shop[pairs.start[:-1]]
    other_cost = float(pairs.value[pairs.start[:-1]][settled].sum())
    limit = problem.limit + 0.99 * TOLERANCE_M3 - np.bincount(others[settled], problem.volume[settled], problem.shops)

    pairs, volume = pairs.take(items), problem.volume[items]
    counts = np.bincount(pairs.shop, minlength=problem.shops)
    mean_volume = np.bincount(pairs.shop, volume[pairs.item], problem.shops) / np.maximum(counts, 1)
    near_start, near = np.concatenate(([0], np.cumsum(counts))), pairs.item[np.argsort(pairs.shop, kind="stable")]
    border_start, border, costs = _borders(pairs, reduced_costs(pairs, volume, price), problem.shops)
    penalty = 1e4 * max(price.max(), pairs.value.sum() / max(volume.sum(), TOLERANCE_M3), 1.0)
    graph = Graph(
        *pairs, volume, limit, price, mean_volume, near_start, near, border_start, border, costs, float(penalty)
    )
    return Core(graph, pairs, items, others, other_cost)
