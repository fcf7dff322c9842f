"""The generalised assignment problem, held without an item-by-shop matrix.

Minimise Σ parcels[j] × (metres[j, i] + penalty if j leaves its current shop) over assignments of each item j to one
allowed shop i, such that the volume at each shop is at most its limit.

The model is that of Ross and Soland (1975), "A branch and bound algorithm for the generalized assignment problem".
"""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints

COARSE_ITEMS_PER_SHOP, LARGE_ITEMS_PER_SHOP, FEW_ITEMS = 20, 4, 130
LARGE = 6.0
"""An item of this many times the usual volume at its shop takes more moves to make up for than a tree can try."""


class Pairs(NamedTuple):
    """Shops per item with a value each: those of item j stand at start[j]:start[j + 1], in rising order of shop."""

    start: Ints
    shop: Ints
    value: Floats

    @classmethod
    def of(cls, items: int, item: Ints, shop: Ints, value: Floats | None = None) -> "Pairs":
        """From loose pairs in any order. Of a repeated pair the first stays."""
        keys, first = np.unique(np.asarray(item, np.int64) << 32 | np.asarray(shop, np.int64), return_index=True)
        values = np.zeros(len(first)) if value is None else np.asarray(value, float)[first]
        return cls(np.searchsorted(keys >> 32, np.arange(items + 1)), keys & 0xFFFFFFFF, values)

    @classmethod
    def empty(cls, items: int) -> "Pairs":
        return cls(np.zeros(items + 1, np.int64), np.empty(0, np.int64), np.empty(0))

    @property
    def sizes(self) -> Ints:
        return np.diff(self.start)

    @property
    def item(self) -> Ints:
        return np.repeat(np.arange(len(self.start) - 1), self.sizes)

    def where(self, keep: Bools) -> "Pairs":
        return Pairs(np.concatenate(([0], np.cumsum(keep)))[self.start], self.shop[keep], self.value[keep])

    def take(self, items: Ints) -> "Pairs":
        sizes = self.sizes[items]
        start = np.concatenate(([0], np.cumsum(sizes)))
        source = np.repeat(self.start[items] - start[:-1], sizes) + np.arange(start[-1])
        return Pairs(start, self.shop[source], self.value[source])

    def _place(self, item: Ints, shop: Ints) -> Ints:
        """Where each pair stands or would stand: a binary search within its item's pairs."""
        low, high = self.start[item], self.start[1:][item]
        for _ in range(int((high - low).max(initial=0)).bit_length()):
            middle = (low + high) // 2
            beyond = (low < high) & (self.shop.take(middle, mode="clip") < shop)
            low, high = np.where(beyond, middle + 1, low), np.where(beyond, high, middle)
        return low

    def find(self, item: Ints, shop: Ints) -> Ints:
        """The position of each pair, or NONE."""
        if not len(self.shop):
            return np.full(len(item), NONE)
        place = self._place(item, shop)
        return np.where((place < self.start[1:][item]) & (self.shop.take(place, mode="clip") == shop), place, NONE)

    def joined(self, item: Ints, shop: Ints, value: Floats) -> "Pairs":
        """With these pairs added where they are missing."""
        new = np.flatnonzero(self.find(item, shop) == NONE)
        if not len(new):
            return self
        more = Pairs.of(len(self.start) - 1, item[new], shop[new], value[new])
        place = self._place(more.item, more.shop)
        return Pairs(
            self.start + more.start, np.insert(self.shop, place, more.shop), np.insert(self.value, place, more.value)
        )

    def least(self, key: Floats) -> Ints:
        """Per item, the position of its first pair with the least key. Every item must have a pair."""
        if not len(key):
            return np.empty(0, np.int64)
        found = np.flatnonzero(key == np.repeat(np.minimum.reduceat(key, self.start[:-1]), self.sizes))
        return found[np.searchsorted(found, self.start[:-1])]


class Problem(NamedTuple):
    """Build one with `make_problem`.

    An item with `listed` pairs may use only those shops, at the metres listed. Any other item may use each shop that
    is within its `reach` and not `barred`, at the straight-line distance. Every item has at least one such shop.
    `order` runs through the items so that neighbours follow each other, which only matters for speed.
    """

    x: Floats  # per item, in metres, as is y
    y: Floats
    parcels: Floats  # per item, its weight in the objective: always positive
    volume: Floats  # per item, in m³
    shop_x: Floats  # per shop, in metres, as is shop_y
    shop_y: Floats
    limit: Floats  # per shop, in m³
    current: Ints  # per item, its current shop or NONE
    penalty: float  # metres added for an item that leaves its current shop
    newcomer: Bools  # per shop, whether a move to it is free of that penalty
    reach: Floats  # per item, its longest allowed trip in metres
    listed: Pairs
    barred: Pairs
    order: Ints

    @property
    def items(self) -> int:
        return len(self.x)

    @property
    def shops(self) -> int:
        return len(self.limit)

    @property
    def restricted(self) -> bool:
        """Whether some item may not use every shop."""
        return bool(len(self.listed.shop) or len(self.barred.shop) or np.isfinite(self.reach).any())

    @property
    def coarse(self) -> bool:
        """Whether a shop holds only a few items, as with PC4 or PC5 input."""
        return self.items <= COARSE_ITEMS_PER_SHOP * self.shops

    @property
    def large_items(self) -> bool:
        """Whether a shop holds only an item or two, as with PC4 input."""
        return self.items <= LARGE_ITEMS_PER_SHOP * self.shops

    @property
    def few_items(self) -> bool:
        """Whether branching can be expected to find the best plan."""
        return self.items <= FEW_ITEMS

    @property
    def short(self) -> bool:
        """Whether the volume is more than all limits together."""
        return bool(self.volume.sum() > (self.limit + TOLERANCE_M3).sum())

    def with_limit(self, limit: Floats) -> "Problem":
        return self._replace(limit=np.array(limit, float))

    def take(self, items: Ints) -> "Problem":
        """The same shops with only these items."""
        columns = {name: getattr(self, name)[items] for name in ("x", "y", "parcels", "volume", "current", "reach")}
        rank = np.empty_like(self.order)
        rank[self.order] = np.arange(self.items)
        order = np.argsort(rank[items], kind="stable")
        return self._replace(**columns, listed=self.listed.take(items), barred=self.barred.take(items), order=order)

    def among(self, shops: Ints) -> "Problem":
        """The same items with only these shops, given in rising order. Each item must keep an allowed one."""
        number = np.full(self.shops + 1, NONE)
        number[shops] = np.arange(len(shops))
        listed, barred = (pairs.where(number[pairs.shop] != NONE) for pairs in (self.listed, self.barred))
        return self._replace(
            shop_x=self.shop_x[shops],
            shop_y=self.shop_y[shops],
            limit=self.limit[shops],
            newcomer=self.newcomer[shops],
            current=number[self.current],
            listed=listed._replace(shop=number[listed.shop]),
            barred=barred._replace(shop=number[barred.shop]),
        )

    def with_shop(self, x: float, y: float, limit: float, detour: float = 1.0) -> "Problem":
        """With one more shop. Items with a choice of listed shops list it at `detour` times the straight line."""
        items = np.flatnonzero(self.listed.sizes > 1)
        metres = detour * np.hypot(self.x[items] - x, self.y[items] - y)
        near = metres <= self.reach[items]
        return self._replace(
            shop_x=np.append(self.shop_x, x),
            shop_y=np.append(self.shop_y, y),
            limit=np.append(self.limit, limit),
            newcomer=np.append(self.newcomer, False),
            listed=self.listed.joined(items[near], np.full(near.sum(), self.shops), metres[near]),
        )

    def pinned(self, items: Ints, shops: Ints) -> "Problem":
        """With each of these items allowed at one shop only."""
        others = self.listed.where(~np.isin(self.listed.item, items))
        return self._replace(listed=others.joined(items, shops, self.metres(items, shops)))

    def metres(self, item: Ints, shop: Ints) -> Floats:
        """The distance of each pair: as listed, or else in a straight line."""
        metres = np.sqrt((self.x[item] - self.shop_x[shop]) ** 2 + (self.y[item] - self.shop_y[shop]) ** 2)
        position = self.listed.find(item, shop)
        metres[position != NONE] = self.listed.value[position[position != NONE]]
        return metres

    def allows(self, item: Ints, shop: Ints) -> Bools:
        free = (self.barred.find(item, shop) == NONE) & (self.metres(item, shop) <= self.reach[item])
        return np.where(self.listed.sizes[item] > 0, self.listed.find(item, shop) != NONE, free)

    def costs(self, item: Ints, shop: Ints) -> Floats:
        moved = (self.current[item] != NONE) & (self.current[item] != shop) & ~self.newcomer[shop]
        return self.parcels[item] * (self.metres(item, shop) + self.penalty * moved)

    def cost(self, plan: Ints) -> float:
        """The objective of a plan, which gives each item's shop."""
        return float(self.costs(np.arange(self.items), plan).sum())

    def loads(self, plan: Ints) -> Floats:
        return np.bincount(plan, self.volume, self.shops).astype(float)

    def fits(self, plan: Ints) -> bool:
        return bool((self.loads(plan) <= self.limit + TOLERANCE_M3).all())


def _z_order(x: Floats, y: Floats) -> Ints:
    """The points along a Morton curve."""
    span = max(np.ptp(x), np.ptp(y), 1.0) if len(x) else 1.0
    key = np.zeros(len(x), np.int64)
    for shift, axis in enumerate((x, y)):
        cell = ((axis - axis.min(initial=np.inf)) / span * 65535).astype(np.int64)
        for bits, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
            cell = (cell | cell << bits) & mask
        key |= cell << shift
    return np.argsort(key, kind="stable")


def make_problem(
    x: Floats,
    y: Floats,
    parcels: Floats,
    volume: Floats,
    shop_x: Floats,
    shop_y: Floats,
    limit: Floats,
    *,
    current: Ints | None = None,
    penalty: float = 0.0,
    newcomer: Bools | None = None,
    reach: Floats | None = None,
    listed: Pairs | None = None,
    barred: Pairs | None = None,
) -> Problem:
    """A problem with the array types that the kernels are compiled for.

    An item without parcels gets a weight of a billionth of the mean, so that it still prefers a near shop.
    """
    x, y, parcels, volume, shop_x, shop_y, limit = (
        np.array(column, float) for column in (x, y, parcels, volume, shop_x, shop_y, limit)
    )
    items = len(x)
    weight = np.where(parcels > 0, parcels, 1e-9 * parcels.mean() if parcels.any() else 1.0)
    return Problem(
        *(x, y, weight, volume, shop_x, shop_y, limit),
        current=np.full(items, NONE, np.int64) if current is None else np.array(current, np.int64),
        penalty=float(penalty),
        newcomer=np.zeros(len(limit), bool) if newcomer is None else np.array(newcomer, bool),
        reach=np.full(items, np.inf) if reach is None else np.array(reach, float),
        listed=listed or Pairs.empty(items),
        barred=barred or Pairs.empty(items),
        order=_z_order(x, y),
    )
