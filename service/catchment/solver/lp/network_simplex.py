"""The transportation problem by a primal network simplex whose tree leaves out all items that are not divided.

There are far more items than shops, and a basis divides fewer items than there are shops. The others only remember
their shop, so a pivot takes time in the number of shops. The basis holds no reference to the pairs that may enter it,
so those can be replaced between calls.

Each shop has two arcs to the root: it may overflow at a `ceiling` per m³, or leave space unused at a `floor`. That
makes any assignment a start, and keeps prices in a box around a guess: Marsten, Hogan and Blankenship (1975), "The
boxstep method for large-scale optimization".
"""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, Floats, Ints
from catchment.solver.jit.kernel import kernel
from catchment.solver.lp.spanning_tree import CHILD, DEPTH, FLOW, ITEM, NEXT, PARENT, UP, link, pivot, refresh, unlink
from catchment.solver.problem import Pairs

BLOCK = 64
"""Items that are searched for the best pair to enter, with an eighth as many shops."""
ROUNDING = 1e-12
"""Of the highest potential or of all volume: differences below it are rounding."""


class Basis(NamedTuple):
    """The nodes are the shops, then the root, then places for divided items. Costs are per m³."""

    tree: Ints
    step: Floats
    potential: Floats  # per node: for a shop its price, for an item its priced cost
    home: Ints  # per item, its shop or, if it is divided, its own node
    home_cost: Floats  # per item, its cost at that shop, or 0 if it is divided
    supply: Ints  # per item, its volume in units
    unused: Ints  # the number of free places, and then those places
    unit: float  # in m³

    @classmethod
    def of(cls, volume: Floats, limit: Floats, plan: Ints, cost: Floats) -> "Basis":
        """With each item whole at its shop in `plan`. Volumes are positive.

        Limits are raised by a hair. Of all optimal prices that selects the lowest: none for a shop that just fits.
        """
        shops, unit = len(limit), float(volume.sum()) / 2**60
        supply = np.maximum((volume / unit).astype(np.int64), 1)
        excess = -1 - (np.minimum(limit * (1 + ROUNDING / 10), 2 * volume.sum()) / unit).astype(np.int64)
        np.add.at(excess, plan, supply)
        tree, nodes = _star(excess), 2 * shops + 2
        unused = np.append(shops + 1, np.arange(shops + 1, nodes))
        return cls(tree, np.zeros(nodes), np.zeros(nodes), plan.copy(), cost.copy(), supply, unused, unit)

    @property
    def shops(self) -> int:
        return len(self.unused) - 2

    @property
    def tolerance(self) -> float:
        return ROUNDING * float(self.potential.max())

    def price(self) -> Floats:
        price = self.potential[: self.shops]
        return np.where(price > self.tolerance, price, 0.0)

    def priced_costs(self) -> Floats:
        return self.home_cost + self.potential[self.home]

    def spare(self) -> Floats:
        """Per shop, its limit less its load."""
        rows = self.tree[: self.shops]
        return np.where(rows[:, PARENT] == self.shops, self.unit * rows[:, FLOW] * (1 - 2 * rows[:, UP]), 0.0)

    def shares(self) -> Pairs:
        """Each item's shops, with the fraction that each takes."""
        parent, flow = self.tree[:, PARENT], self.tree[:, FLOW]
        nodes = np.flatnonzero((parent != NONE) & (parent != self.shops))
        item, shop = self.tree[np.maximum(nodes, parent[nodes]), ITEM], np.minimum(nodes, parent[nodes])
        share = flow[nodes] / self.supply[item]
        real = (flow[nodes] > ROUNDING * 2**60) | (share > 1e-6)
        item, shop, share, whole = item[real], shop[real], share[real], np.flatnonzero(self.home < self.shops)
        share /= np.bincount(item, share)[item]
        item, shop = np.append(whole, item), np.append(self.home[whole], shop)
        return Pairs.of(len(self.home), item, shop, np.append(np.ones(len(whole)), share))


@kernel
def _star(excess: Ints) -> Ints:
    """The tree in which every shop hangs from the root."""
    root = len(excess)
    tree = np.full((2 * root + 2, ITEM + 1), NONE)
    for shop in range(root):
        link(tree, shop, root)
        tree[shop, UP], tree[shop, FLOW] = excess[shop] >= 0, abs(excess[shop])
    return tree


@kernel
def _as_node(basis: Basis, item: int) -> int:
    """The item's node, which it gets below its shop if it has none."""
    tree, shop = basis.tree, basis.home[item]
    if shop >= len(basis.unused) - 2:
        return shop
    node = basis.unused[basis.unused[0]]
    basis.unused[0] -= 1
    link(tree, node, shop)
    tree[node, UP], tree[node, FLOW], tree[node, ITEM] = 1, basis.supply[item], item
    tree[node, DEPTH], basis.step[node] = tree[shop, DEPTH] + 1, basis.home_cost[item]
    basis.potential[node] = basis.potential[shop] + basis.step[node]
    basis.home[item], basis.home_cost[item] = node, 0.0
    return node


@kernel
def _release(basis: Basis, node: int) -> None:
    """Take an item that is whole again out of the tree."""
    tree, item = basis.tree, basis.tree[node, ITEM]
    unlink(tree, node)
    basis.home[item], basis.home_cost[item] = tree[node, PARENT], basis.step[node]
    tree[node, PARENT], basis.potential[node] = NONE, 0.0
    basis.unused[0] += 1
    basis.unused[basis.unused[0]] = node


@kernel
def optimise(basis: Basis, pairs: Pairs, floor: Floats, ceiling: Floats, budget: int) -> bool:
    """Pivot until none of the pairs, whose values are costs per m³, and no arc to the root would lower the cost.

    False if `budget` blocks were searched first; a next call goes on.
    """
    tree, step, potential, home, home_cost = basis.tree, basis.step, basis.potential, basis.home, basis.home_cost
    (start, shop_of, costs), root, items = pairs, len(floor), len(home)
    shop = tree[root, CHILD]
    while shop != NONE:
        step[shop] = ceiling[shop] if tree[shop, UP] else floor[shop]
        refresh(tree, step, potential, shop)
        shop = tree[shop, NEXT]
    tolerance, block, shop_block = ROUNDING * potential.max(), min(BLOCK, items), min(BLOCK // 8, root)
    item = shop = idle = 0
    while idle * block < items or idle * shop_block < root:
        best, chosen, tail, head, cost = tolerance, NONE, NONE, NONE, 0.0
        for _ in range(block):
            now = (home_cost[item] + potential[home[item]]) * (1 - ROUNDING)
            for pair in range(start[item], start[item + 1]):
                if now - costs[pair] - potential[shop_of[pair]] > best:
                    best, chosen, head, cost = (
                        now - costs[pair] - potential[shop_of[pair]],
                        item,
                        shop_of[pair],
                        costs[pair],
                    )
            item = item + 1 if item + 1 < items else 0
        for _ in range(shop_block):
            if potential[shop] - ceiling[shop] > best:
                best, chosen, tail, head, cost = potential[shop] - ceiling[shop], NONE, shop, root, ceiling[shop]
            elif floor[shop] - potential[shop] > best:
                best, chosen, tail, head, cost = floor[shop] - potential[shop], NONE, root, shop, -floor[shop]
            shop = shop + 1 if shop + 1 < root else 0
        idle, budget = idle + 1 if head == NONE else 0, budget - 1
        if head != NONE:
            tail = tail if chosen == NONE else _as_node(basis, chosen)
            tolerance = max(tolerance, ROUNDING * potential[tail], ROUNDING * abs(cost))
            for node in pivot(tree, step, potential, tail, head, cost):
                if node > root and tree[node, CHILD] == NONE:
                    _release(basis, node)
            if budget < 0:
                return False
    return True
