"""The same problem at a coarser postcode level, in which the items of an area move together.

A group may use the shops that all its items may use, so each plan of the groups is a valid plan of the items.
"""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.solver.lp.pricing import cheapest, nearest
from catchment.solver.problem import Pairs, Problem, make_problem

CELLS_AT_ONCE = 2_000_000
ROUNDING_M = 1e-6


def numbered(*keys: Ints) -> Ints:
    """0, 1, 2... for the distinct combinations of these keys, none of which is below NONE."""
    number = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        number = np.unique(number * (int(key.max()) + 2) + key, return_inverse=True)[1]
    return number


@dataclass(frozen=True, eq=False)
class Areas:
    """Per item: its area, counted from 0, its flow, and whether it has real distances instead of straight lines."""

    area: Ints
    flow: Ints
    measured: Bools

    @property
    def count(self) -> int:
        return int(self.area.max()) + 1

    def cut_by(self, key: Ints) -> "Areas":
        return replace(self, area=numbered(self.area, key))


@dataclass(frozen=True, eq=False)
class Grouping:
    """`problem` has one item per area and flow, and `group` gives that item for each original one.

    `cut` counts the areas that were divided because their items have no shop in common; `areas` has the parts.
    """

    problem: Problem
    group: Ints
    areas: Areas
    cut: int = 0


@dataclass(frozen=True, eq=False)
class _Groups:
    original: Problem
    group: Ints
    members: Pairs
    """Per group, its items where a pair would have its shop."""

    def least(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values[self.members.shop], self.members.start[:-1])

    def all_allow(self, groups: Ints, shops: Ints) -> Bools:
        spread = self.members.take(groups)
        return np.bincount(spread.item, ~self.original.allows(spread.shop, shops[spread.item]), len(groups)) == 0

    def mean_metres(self, groups: Ints, shops: Ints) -> Floats:
        spread = self.members.take(groups)
        pair, parcels = spread.item, self.original.parcels[spread.shop]
        travelled = np.bincount(pair, parcels * self.original.metres(spread.shop, shops[pair]), len(groups))
        return travelled / np.bincount(pair, parcels, len(groups))


def _centred(groups: _Groups, areas: Areas) -> Problem:
    """The groups without rules. Both flows of an area share its centre; a group's current shop has most parcels."""
    original, group, first = groups.original, groups.group, groups.members.shop[groups.members.start[:-1]]
    weight = np.bincount(areas.area, original.parcels)
    x, y = (
        (np.bincount(areas.area, original.parcels * axis) / weight)[areas.area[first]]
        for axis in (original.x, original.y)
    )
    held = Pairs.of(len(first), group, original.current - NONE)
    parcels_held = np.bincount(held.find(group, original.current - NONE), original.parcels)
    parcels, volume = (np.bincount(group, amount).astype(float) for amount in (original.parcels, original.volume))
    current = held.shop[held.least(-parcels_held.astype(float))] + NONE
    shops = original.shop_x, original.shop_y, original.limit
    return make_problem(
        x, y, parcels, volume, *shops, current=current, penalty=original.penalty, newcomer=original.newcomer
    )


def _common_lists(groups: _Groups, coarse: Problem, measured: Bools) -> tuple[Pairs, Bools]:
    """The listed pairs of the groups that hold a listed item, and those of them that are left with none."""
    listed, members = groups.original.listed, groups.members
    length = np.where(listed.sizes > 0, listed.sizes, np.inf)
    shortest = listed.take(members.shop[members.least(length[members.shop])])
    common = shortest.where(groups.all_allow(shortest.item, shortest.shop))
    group, by_road = common.item, np.bincount(groups.group, measured) > 0
    metres = np.where(by_road[group], groups.mean_metres(group, common.shop), coarse.metres(group, common.shop))
    return common._replace(value=metres), (shortest.sizes > 0) & (common.sizes == 0)


def _common_reach(groups: _Groups, coarse: Problem) -> Problem:
    """Reach as seen from each centre. Only shops in a thin ring can be in reach of some items and not of others."""
    original, barred = groups.original, coarse.barred
    offset = np.hypot(original.x - coarse.x[groups.group], original.y - coarse.y[groups.group]) + ROUNDING_M
    inner, outer = groups.least(original.reach - offset), groups.least(original.reach + offset)
    limited = np.flatnonzero(np.isfinite(outer) & (coarse.listed.sizes == 0))
    bars = [(barred.item, barred.shop)]
    for part in np.array_split(limited, 1 + len(limited) * original.shops // CELLS_AT_ONCE):
        metres = np.hypot(coarse.x[part, None] - original.shop_x, coarse.y[part, None] - original.shop_y)
        row, shop = np.nonzero((metres > inner[part, None]) & (metres <= outer[part, None] + ROUNDING_M))
        too_far = ~groups.all_allow(part[row], shop)
        bars.append((part[row[too_far]], shop[too_far]))
    group, shop = (np.concatenate(column) for column in zip(*bars, strict=True))
    return coarse._replace(reach=outer, barred=Pairs.of(coarse.items, group, shop))


def grouped(problem: Problem, areas: Areas) -> Grouping:
    """An area whose items have no shop in common is cut into one part per nearest allowed shop."""
    group = numbered(areas.area, areas.flow)
    count = int(group.max()) + 1
    if count == problem.items:
        return Grouping(problem, np.arange(count), areas)
    groups = _Groups(problem, group, Pairs.of(count, group, np.arange(problem.items)))
    coarse = _centred(groups, areas)
    if not problem.restricted:
        return Grouping(coarse, group, areas)
    listed, shopless = _common_lists(groups, coarse, areas.measured)
    barred = Pairs.of(count, group[problem.barred.item], problem.barred.shop)
    coarse = _common_reach(groups, coarse._replace(listed=listed, barred=barred))
    shopless |= cheapest(coarse, np.zeros(coarse.shops), 1)[0][:, 0] == NONE
    if not shopless.any():
        return Grouping(coarse, group, areas)
    divided = np.unique(areas.area[shopless[group]])
    parts = areas.cut_by(np.where(np.isin(areas.area, divided), nearest(problem), NONE))
    return replace(grouped(problem, parts), cut=len(divided))
