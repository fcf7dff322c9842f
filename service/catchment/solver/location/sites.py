"""The shops to choose from, and the pairs that each choice allows."""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.solver.jit.kernel import kernel
from catchment.solver.location.supply import Supply
from catchment.solver.lp.pricing import cheapest
from catchment.solver.overflow.curves import Curves
from catchment.solver.problem import Pairs, Problem

DEPTH = 24
"""The nearest open shops that an estimate lets an item use."""
LEAST_LISTED, MOST_LISTED_PAIRS = 200, 8_000_000
OVERLOAD_M, STRANDED = 100_000.0, 10.0
"""A parcel above a limit counts as a trip of at least so many metres, and one without any shop as so many of those."""


class Reach(NamedTuple):
    """The rules that depend on which shops are open.

    An item may go `detour` beyond its nearest open shop, but no further than `longest` unless that shop is. It crosses
    to a shop with another `shop_side` than its own `side` only if it may use no open one on its own.
    """

    longest: float
    detour: float
    side: Ints
    shop_side: Ints


class Sites(NamedTuple):
    """Build one with `make_sites`. Each item has a row of its nearest shops, which ends in NONE if it is short."""

    shop: Ints
    metres: Floats
    beyond: Floats  # per item, how far any shop is that its row leaves out: infinite if there is none
    parcels: Floats
    volume: Floats
    current: Ints
    penalty: float  # for leaving a current shop that is open, except to a newcomer
    newcomer: Bools
    reach: Reach
    fixed: Bools  # per shop, whether it is open in every choice
    limit: Floats
    curves: Curves
    supply: Supply
    overload_price: float  # per m³ above a limit, and so the highest price that space can have

    @property
    def items(self) -> int:
        return len(self.volume)

    @property
    def free(self) -> Ints:
        """The shops that a choice may leave out."""
        return np.flatnonzero(~self.fixed)

    @property
    def rules_vary(self) -> bool:
        """Whether a pair's cost, or whether it is allowed, may depend on which other shops are open."""
        reach, leaves_free_shop = self.reach, np.isin(self.current, self.free).any()
        return bool(
            min(reach.longest, reach.detour) < np.inf or reach.shop_side.any() or (self.penalty and leaves_free_shop)
        )

    def opening(self, shops: Ints) -> Bools:
        """The choice of these shops."""
        is_open = self.fixed.copy()
        is_open[shops] = True
        return is_open

    def least_by_volume(self) -> int | None:
        """How many free shops it takes for the limits to add up to the volume. None if all together do not."""
        limit = self.limit + TOLERANCE_M3
        held = limit[self.fixed].sum() + np.append(0.0, np.cumsum(np.sort(limit[self.free])[::-1]))
        enough = np.flatnonzero(held >= self.volume.sum())
        return int(enough[0]) if len(enough) else None


def row_width(problem: Problem, fixed: Bools, fewest: int) -> int:
    """Long enough for choices of `fewest` free shops or more."""
    spread_out = max(LEAST_LISTED, DEPTH * problem.shops // max(2 * (fewest + int(fixed.sum())), 1))
    return min(DEPTH + int((~fixed).sum()), spread_out, max(MOST_LISTED_PAIRS // problem.items, 8))


def make_sites(problem: Problem, fixed: Bools, reach: Reach, curves: Curves, fewest: int) -> Sites:
    """`problem` has every shop, and only the rules that hold whichever are open: locks, bars and listed distances."""
    width = row_width(problem, fixed, fewest)
    by_distance = problem._replace(parcels=np.ones(problem.items), penalty=0.0)
    shop, metres = cheapest(by_distance, np.zeros(problem.shops), width)
    beyond = metres[:, -1].copy() if width < problem.shops else np.full(problem.items, np.inf)
    supply, per_parcel = Supply.of(problem.limit, curves), (problem.volume.sum() or 1.0) / problem.parcels.sum()
    longest = max(OVERLOAD_M, 5 * (metres.max(where=shop != NONE, initial=0.0) + problem.penalty))
    overload_price = float(longest / per_parcel + 2 * supply.price.max())
    return Sites(
        *(shop.astype(np.int32), metres, beyond, problem.parcels, problem.volume),
        current=problem.current,
        penalty=problem.penalty,
        newcomer=problem.newcomer,
        reach=reach,
        fixed=fixed,
        limit=problem.limit,
        curves=curves,
        supply=supply,
        overload_price=overload_price,
    )


@kernel
def reach_under(sites: Sites, is_open: Bools) -> tuple[Floats, Bools]:
    """Per item, its longest trip and whether it stays on its own side. Both hold if more shops open, too."""
    shops, metres, (longest, detour, side, shop_side) = sites.shop, sites.metres, sites.reach
    reach, stays = np.full(len(shops), np.inf), np.zeros(len(shops), np.bool_)
    for item in range(len(shops)):
        for place in range(shops.shape[1]):
            shop = shops[item, place]
            if shop == NONE:
                break
            if is_open[shop] and shop_side[shop] == side[item]:
                nearest = metres[item, place]
                reach[item], stays[item] = max(min(longest, nearest + detour), nearest + 1e-6), True
                break
    return reach, stays


@kernel
def _open_pairs(sites: Sites, is_open: Bools, reach: Floats, stays: Bools) -> tuple[Ints, Ints, Floats]:
    shops, metres, (longest, detour, side, shop_side) = sites.shop, sites.metres, sites.reach
    parcels, currents, newcomer, most = sites.parcels, sites.current, sites.newcomer, min(DEPTH, shops.shape[1])
    start = np.zeros(len(shops) + 1, np.int64)
    used, cost, end = np.empty(most * len(shops), np.int64), np.empty(most * len(shops)), 0
    for item in range(len(shops)):
        current, furthest = currents[item], reach[item]
        penalty = sites.penalty if current != NONE and is_open[current] else 0.0
        for place in range(shops.shape[1]):
            shop, trip = shops[item, place], metres[item, place]
            if shop == NONE or trip > furthest or end == start[item] + most:
                break
            if is_open[shop] and not (stays[item] and shop_side[shop] != side[item]):
                furthest = min(furthest, max(min(longest, trip + detour), trip + 1e-6))
                used[end] = shop
                cost[end] = parcels[item] * (trip + (0.0 if shop == current or newcomer[shop] else penalty))
                end += 1
        start[item + 1] = end
    return start, used[:end], cost[:end]


def open_pairs(sites: Sites, is_open: Bools) -> Pairs:
    """The pairs that this choice allows, with their costs. An item's come nearest first, and not in order of shop."""
    return Pairs(*_open_pairs(sites, is_open, *reach_under(sites, is_open)))


def cost_without_pair(sites: Sites) -> Floats:
    """Per item, what it counts for if no shop in its row is open."""
    size = sites.volume + (sites.volume.mean() or 1 / sites.items)
    return np.where(np.isfinite(sites.beyond), 2 * sites.parcels * sites.beyond, STRANDED * sites.overload_price * size)
