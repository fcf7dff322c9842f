"""A choice of shops together with a plan of whole items, which can be changed step by step and changed back."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.solver.location.sites import Sites, cost_without_pair, reach_under

USERS_PER_MEMBER, LEAST_USERS = 4, 16
MOST_LOGGED = 100_000

widened: Any = np.int64
"""For the 32-bit entries of a row: in a kernel `int` keeps their width, and each width is compiled anew."""

ITEM = np.dtype(
    [("volume", "f8"), ("homeless", "f8"), ("cost", "f8"), ("shop", "i8"), ("next", "i8"), ("previous", "i8")],
    align=True,
)
"""`cost` is at its `shop`, and `homeless` without one. A shop's items form a list through `next` and `previous`."""
SHOP = np.dtype(
    [
        *((name, "f8") for name in ("load", "limit", "harmless", "step", "burden")),
        *((name, "i8") for name in ("first", "size", "below")),
        *((name, "?") for name in ("open", "fixed", "waiting")),
    ],
    align=True,
)
"""`burden` is what its load costs, which is nothing up to `harmless`. Those `waiting` form a stack through `below`."""
TALLY = np.dtype(
    [(name, "f8") for name in ("total", "fine", "usual_volume")] + [(name, "i8") for name in ("top", "logged", "over")],
    align=True,
)
"""`total` is the whole cost. Each of the shops that are `over` their limit pays about a `fine` per usual volume."""
CHANGE = np.dtype([("item", "i8"), ("shop", "i8"), ("cost", "f8")], align=True)
"""Where an item was. With NONE as the item, the shop was opened or closed."""


class Layout(NamedTuple):
    """Few arrays, since a kernel's call pays for each. One more shop than there are holds the homeless items."""

    items: np.ndarray
    shops: np.ndarray
    tally: np.ndarray
    log: np.ndarray
    near: Ints  # per item a row of shops, cheapest first, which ends at an infinite cost
    near_cost: Floats
    users: Ints  # per shop a row of items, nearest first, which ends in NONE if it is short
    user_cost: Floats
    overflow: Floats  # per shop, what overflow adds at each `step` above `harmless`

    @property
    def is_open(self) -> Bools:
        return self.shops["open"][:-1].copy()

    def copy(self) -> "Layout":
        return self._replace(**{name: getattr(self, name).copy() for name in ("items", "shops", "tally", "log")})


def _costs(sites: Sites) -> Floats:
    """Under the rules that the fixed shops alone settle, with one more column that ends each row."""
    (reach, stays), shop, current = reach_under(sites, sites.fixed), sites.shop, sites.current[:, None]
    metres = sites.metres
    if sites.penalty:
        metres = metres + sites.penalty * (
            (current != NONE) & sites.fixed[current] & (shop != current) & ~sites.newcomer[shop]
        )
    barred = sites.metres > reach[:, None]
    if sites.reach.shop_side.any() or sites.reach.side.any():
        barred |= stays[:, None] & (sites.reach.shop_side[shop] != sites.reach.side[:, None])
    return np.pad(np.where(barred, np.inf, sites.parcels[:, None] * metres), ((0, 0), (0, 1)), constant_values=np.inf)


def _users(sites: Sites, near: Ints, cost: Floats, most: int) -> tuple[Ints, Floats]:
    usable, shops = np.isfinite(cost), len(sites.limit)
    start = np.append(0, np.cumsum(usable.sum(axis=1)))
    by_shop = csr_array((cost[usable], near[usable], start), (sites.items, shops)).tocsc()
    users, user_cost = np.full((shops, most), NONE, np.int32), np.zeros((shops, most))
    for shop in range(shops):
        items, costs = (
            each[by_shop.indptr[shop] : by_shop.indptr[shop + 1]] for each in (by_shop.indices, by_shop.data)
        )
        first = np.argsort(costs / sites.parcels[items], kind="stable")[:most]
        users[shop, : len(first)], user_cost[shop, : len(first)] = items[first], costs[first]
    return users, user_cost


def empty_layout(sites: Sites, count: int) -> Layout:
    """With the fixed shops open and every item homeless, for choices of `count` more."""
    cost, curves = _costs(sites), sites.curves
    order = np.argsort(cost, axis=1, kind="stable")
    near = np.take_along_axis(np.pad(sites.shop, ((0, 0), (0, 1))), order, 1)
    cost = np.take_along_axis(cost, order, 1)
    members = sites.items // (count + int(sites.fixed.sum()))
    users = _users(sites, near, cost, min(USERS_PER_MEMBER * members + LEAST_USERS, sites.items))

    items, shops, tally = np.zeros(sites.items, ITEM), np.zeros(len(sites.limit) + 1, SHOP), np.zeros(1, TALLY)
    items["volume"], items["shop"] = sites.volume, len(sites.limit)
    items["cost"] = items["homeless"] = cost_without_pair(sites)
    items["next"], items["previous"] = np.append(np.arange(1, sites.items), NONE), np.arange(sites.items) - 1
    shops["first"], shops["limit"] = NONE, np.append(sites.limit + TOLERANCE_M3, np.inf)
    shops["first"][-1], shops["size"][-1] = 0, sites.items
    rises = curves.cost[:, -1] > curves.cost[:, 0]
    shops["harmless"] = np.minimum(np.append(np.where(rises, curves.first, np.inf), np.inf), shops["limit"])
    shops["step"][:-1], shops["open"][:-1], shops["fixed"] = curves.step, sites.fixed, np.append(sites.fixed, True)
    tally["total"], tally["top"], tally["usual_volume"] = items["cost"].sum(), NONE, sites.volume.mean() or 1.0
    log = np.zeros(MOST_LOGGED + 4 * sites.items, CHANGE)
    return Layout(items, shops, tally, log, near, cost, *users, curves.cost - curves.cost[:, :1])
