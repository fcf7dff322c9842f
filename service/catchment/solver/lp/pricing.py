"""Each item's cheapest shops once space has a price, over all allowed pairs and without a matrix of them.

This is the pricing step of column generation. Shops are packed into groups of neighbours. A group's bounding box and
lowest price bound the cost of all its shops from below, which rules out most groups, however high prices are.
"""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Floats, Ints
from catchment.solver.jit.kernel import kernel
from catchment.solver.jit.threads import in_threads
from catchment.solver.problem import Pairs, Problem

TILE = 64
"""Neighbouring items share one ranking of the groups."""
BATCH = 128 * TILE


class Groups(NamedTuple):
    """Group g has the shops shop[g × size:][:size]."""

    size: int
    shop: Ints
    west: Floats  # per group, as is all that follows
    east: Floats
    south: Floats
    north: Floats
    least_price: Floats
    most_room: Floats


def _grouped(problem: Problem, price: Floats, room: Floats) -> Groups:
    """Strips from west to east, each cut from south to north."""
    x, y, size = problem.shop_x, problem.shop_y, max(int(problem.shops**0.5 / 2), 4)
    strip = np.empty(problem.shops, np.int64)
    strip[np.argsort(x, kind="stable")] = np.arange(problem.shops) // (size * int((problem.shops / size) ** 0.5 + 1))
    shop, first = np.lexsort((y, strip)), np.arange(0, problem.shops, size)
    least, most = np.minimum.reduceat, np.maximum.reduceat
    box = least(x[shop], first), most(x[shop], first), least(y[shop], first), most(y[shop], first)
    return Groups(size, shop, *box, least(price[shop], first), most(room[shop], first))


@kernel
def _rank_groups(problem: Problem, groups: Groups, tile: Ints, ranking: Ints, floor: Floats) -> None:
    """Sort `ranking` by the priced cost for the tile's mean item. It comes nearly sorted from the tile before.

    `floor[k]` becomes a priced cost per parcel that no straight-line item of the tile gets below in `ranking[k:]`.
    """
    west, east, south, north, least, parcels, volume = np.inf, -np.inf, np.inf, -np.inf, np.inf, 0.0, 0.0
    for item in tile:
        west, east = min(west, problem.x[item]), max(east, problem.x[item])
        south, north = min(south, problem.y[item]), max(north, problem.y[item])
        least = min(least, problem.volume[item] / problem.parcels[item])
        parcels, volume = parcels + problem.parcels[item], volume + problem.volume[item]
    metres, likely = np.empty(len(ranking)), np.empty(len(ranking))
    for done in range(len(ranking)):
        group, place = ranking[done], done
        across = max(west - groups.east[group], groups.west[group] - east, 0.0)
        along = max(south - groups.north[group], groups.south[group] - north, 0.0)
        metres[group] = np.sqrt(across * across + along * along)
        likely[group] = metres[group] + volume / parcels * groups.least_price[group]
        while place and likely[ranking[place - 1]] > likely[group]:
            ranking[place] = ranking[place - 1]
            place -= 1
        ranking[place] = group
    lowest = np.inf
    for place in range(len(ranking) - 1, -1, -1):
        lowest = min(lowest, metres[ranking[place]] + least * groups.least_price[ranking[place]])
        floor[place] = lowest * (1 - 1e-14)


@kernel
def _price_batch(
    problem: Problem, groups: Groups, batch: Ints, price: Floats, room: Floats, shops: Ints, costs: Floats
) -> None:
    """Write the cheapest allowed shops of each item of the batch into its row: cheapest first, then by number.

    `shops` and `costs` have a row per item of the problem. Costs are written without the price of space.
    """
    size, members, west, east, south, north, least_price, most_room = groups
    last, ranking, floor = shops.shape[1] - 1, np.arange(len(west)), np.empty(len(west))
    best, barred_for, dearest = np.empty(last + 1), np.full(len(price), NONE), price.max()
    listed, barred, shop_x, shop_y = problem.listed, problem.barred, problem.shop_x, problem.shop_y
    newcomer = problem.newcomer
    for done in range(len(batch)):
        if not done % TILE:
            _rank_groups(problem, groups, batch[done : done + TILE], ranking, floor)
        item = batch[done]
        x, y, parcels, volume = problem.x[item], problem.y[item], problem.parcels[item], problem.volume[item]
        current, reach = problem.current[item], problem.reach[item]
        first, end = listed.start[item], listed.start[item + 1]
        count = end - first
        for pair in range(barred.start[item], barred.start[item + 1]):
            barred_for[barred.shop[pair]] = item
        best[:] = np.inf if count else 1.000001 * (parcels * (reach + problem.penalty + 1) + volume * dearest)
        for turn in range(1 if count else len(ranking)):
            if not count:
                if parcels * floor[turn] > best[last]:
                    break
                group = ranking[turn]
                across = max(west[group] - x, x - east[group], 0.0)
                along = max(south[group] - y, y - north[group], 0.0)
                metres = np.sqrt(across * across + along * along)
                if parcels * metres + volume * least_price[group] > best[last]:
                    continue
                if metres > reach or volume > most_room[group] + TOLERANCE_M3:
                    continue
                first, end = group * size, min((group + 1) * size, len(members))
            for entry in range(first, end):
                if count:
                    shop, metres = listed.shop[entry], listed.value[entry]
                else:
                    shop = members[entry]
                    metres = np.sqrt((x - shop_x[shop]) ** 2 + (y - shop_y[shop]) ** 2)
                if parcels * metres + volume * price[shop] > best[last] or volume > room[shop] + TOLERANCE_M3:
                    continue
                if not count and (metres > reach or barred_for[shop] == item):
                    continue
                moves = current != NONE and current != shop and not newcomer[shop]
                cost = parcels * (metres + (problem.penalty if moves else 0.0))
                priced, place = cost + volume * price[shop], last + 1
                while place and (
                    priced < best[place - 1] or (priced == best[place - 1] and shop < shops[item, place - 1])
                ):
                    place -= 1
                    if place < last:
                        best[place + 1] = best[place]
                        shops[item, place + 1], costs[item, place + 1] = shops[item, place], costs[item, place]
                if place <= last:
                    best[place], shops[item, place], costs[item, place] = priced, shop, cost


@kernel
def _as_pairs(shops: Ints, costs: Floats) -> tuple[Ints, Ints, Floats]:
    """The three arrays of a `Pairs`, from a row of shops and a row of their costs per item."""
    start, shop, cost = np.zeros(len(shops) + 1, np.int64), np.empty(shops.size, np.int64), np.empty(shops.size)
    end = 0
    for item in range(len(shops)):
        for column in range(shops.shape[1]):
            if shops[item, column] != NONE:
                place = end
                while place > start[item] and shop[place - 1] > shops[item, column]:
                    shop[place], cost[place] = shop[place - 1], cost[place - 1]
                    place -= 1
                shop[place], cost[place] = shops[item, column], costs[item, column]
                end += 1
        start[item + 1] = end
    return start, shop[:end], cost[:end]


def cheapest(problem: Problem, price: Floats, count: int, room: Floats | None = None) -> tuple[Ints, Floats]:
    """Per item a row of `count` shops and their plain costs, in rising order of cost + volume × price.

    With `room`, an item may use only the shops whose room it fits. Short rows end in NONE, at an infinite cost.
    """
    shops = np.full((problem.items, min(count, problem.shops)), NONE, np.int64)
    costs = np.full(shops.shape, np.inf)
    space = np.full(problem.shops, np.inf) if room is None else room
    groups = _grouped(problem, price, space)
    batches = (problem.order[first : first + BATCH] for first in range(0, problem.items, BATCH))
    in_threads(lambda batch: _price_batch(problem, groups, batch, price, space, shops, costs), batches)
    return shops, costs


def cheapest_pairs(problem: Problem, price: Floats, count: int, room: Floats | None = None) -> Pairs:
    """The same as pairs, whose values are the plain costs."""
    return Pairs(*_as_pairs(*cheapest(problem, price, count, room)))


def nearest(problem: Problem) -> Ints:
    """Each item's nearest allowed shop."""
    return cheapest(problem._replace(penalty=0.0), np.zeros(problem.shops), 1)[0][:, 0]


def reduced_costs(pairs: Pairs, volume: Floats, price: Floats) -> Floats:
    """How much dearer each pair is, at these prices, than its item's cheapest pair."""
    priced = pairs.value + np.repeat(volume, pairs.sizes) * price[pairs.shop]
    return priced - np.repeat(priced[pairs.least(priced)], pairs.sizes)


def price_bound(problem: Problem, price: Floats, room: Floats | None = None) -> float:
    """The lower bound that any prices ≥ 0 prove: Σ_j min_i (cost + price × volume) − Σ_i price × limit."""
    shops, costs = cheapest(problem, price, 1, room)
    return float((costs[:, 0] + problem.volume * price[shops[:, 0]]).sum() - (price * problem.limit).sum())
