"""Each item's cheapest shops once space has a price, over all allowed pairs and without a matrix of them.

This is the pricing step of column generation. Shops are visited in the order of a lower bound on their cost, taken
from the bounding box of a tile of items, until that bound rules out the rest.
"""

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Floats, Ints
from catchment.solver.jit.heap import pop, push
from catchment.solver.jit.kernel import kernel
from catchment.solver.jit.threads import in_threads
from catchment.solver.problem import Pairs, Problem

TILE = 128
"""Neighbouring items share one ranking of the shops."""
BATCH = 64 * TILE


@kernel
def _heap_of_shops(problem: Problem, tile: Ints, price: Floats, room: Floats, floors: Floats, shops: Ints) -> None:
    """Each shop, keyed by a priced cost per parcel that no straight-line item of the tile gets below.

    `tile` lists the items. The heap is written to `floors` (keys) and `shops` (values), which have a place per shop.
    """
    west, east, south, north, per_parcel, least = np.inf, -np.inf, np.inf, -np.inf, np.inf, np.inf
    for item in tile:
        west, east = min(west, problem.x[item]), max(east, problem.x[item])
        south, north = min(south, problem.y[item]), max(north, problem.y[item])
        per_parcel = min(per_parcel, problem.volume[item] / problem.parcels[item])
        least = min(least, problem.volume[item])
    for shop in range(len(price)):
        across = max(west - problem.shop_x[shop], problem.shop_x[shop] - east, 0.0)
        along = max(south - problem.shop_y[shop], problem.shop_y[shop] - north, 0.0)
        floor = np.sqrt(across * across + along * along) + per_parcel * price[shop]
        push(floors, shops, shop, floor if least <= room[shop] + TOLERANCE_M3 else np.inf, shop)


@kernel
def _price_batch(problem: Problem, batch: Ints, price: Floats, room: Floats, shops: Ints, costs: Floats) -> None:
    """Write the cheapest allowed shops of each item of the batch into its row, cheapest first.

    `shops` and `costs` have a row per item of the problem. Costs are written without the price of space.
    """
    last = shops.shape[1] - 1
    best = np.empty(last + 1)
    barred_for, dearest = np.full(len(price), NONE), price.max()
    keys, heap, floor, ranking = np.empty(len(price)), barred_for.copy(), np.empty(len(price)), barred_for.copy()
    listed, barred, shop_x, shop_y = problem.listed, problem.barred, problem.shop_x, problem.shop_y
    newcomer = problem.newcomer
    for first in range(0, len(batch), TILE):
        tile = batch[first : first + TILE]
        _heap_of_shops(problem, tile, price, room, keys, heap)
        ranked = 0
        for item in tile:
            x, y, parcels, volume = problem.x[item], problem.y[item], problem.parcels[item], problem.volume[item]
            current, reach = problem.current[item], problem.reach[item]
            own, count = listed.start[item], listed.start[item + 1] - listed.start[item]
            for pair in range(barred.start[item], barred.start[item + 1]):
                barred_for[barred.shop[pair]] = item
            best[:] = np.inf if count else 1.000001 * (parcels * (reach + problem.penalty + 1) + volume * dearest)
            for step in range(count if count else len(price)):
                if count:
                    shop, metres = listed.shop[own + step], listed.value[own + step]
                else:
                    if step == ranked:
                        floor[step], ranking[step], ranked = keys[0], heap[0], ranked + 1
                        pop(keys, heap, len(price) - step)
                    if parcels * floor[step] >= best[last]:
                        break
                    shop = ranking[step]
                    metres = np.sqrt((x - shop_x[shop]) ** 2 + (y - shop_y[shop]) ** 2)
                    if metres > reach or barred_for[shop] == item:
                        continue
                moves = current != NONE and current != shop and not newcomer[shop]
                cost = parcels * (metres + (problem.penalty if moves else 0.0))
                priced = cost + volume * price[shop]
                if priced >= best[last] or volume > room[shop] + TOLERANCE_M3:
                    continue
                place = last
                while place and priced < best[place - 1]:
                    best[place] = best[place - 1]
                    shops[item, place], costs[item, place] = shops[item, place - 1], costs[item, place - 1]
                    place -= 1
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
    batches = (problem.order[first : first + BATCH] for first in range(0, problem.items, BATCH))
    in_threads(lambda batch: _price_batch(problem, batch, price, space, shops, costs), batches)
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
