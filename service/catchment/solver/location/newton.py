"""The prices of one choice, by Newton's method on the smoothed dual of its LP.

Each item is shared out over the shops that are nearly its cheapest, as by sparsemax (Martins and Astudillo, 2016). The
dual is then piecewise quadratic, and from the prices of a similar choice a few steps find its top. That takes a tenth
of the time of the exact LP, and a ceiling on the prices lets it rank choices that do not fit as well.
"""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import Bools, Floats, Ints
from catchment.solver.jit.kernel import kernel
from catchment.solver.location.sites import DEPTH
from catchment.solver.location.supply import Supply, supplied
from catchment.solver.problem import Pairs

MOST_STEPS, MOST_HALVINGS, MOST_GRADIENTS = 80, 12, 60
BALANCED = 2e-4
"""The prices are found once no shop's load is off by more than this share of the mean load."""


class Market(NamedTuple):
    """The pairs of one choice. An item is shared between shops that differ less than `softness` metres a parcel."""

    pairs: Pairs
    parcels: Floats
    volume: Floats
    penalty: float
    softness: float
    is_open: Bools
    supply: Supply
    ceiling: float


class Dual(NamedTuple):
    """The dual at some prices. Tie t shares an item between tied[tie_start[t]:tie_start[t + 1]]."""

    gradient: Floats  # per shop, the load that it gets less the load that it takes
    curvature: Floats  # per shop, the slope of its supply
    paid: Floats  # per item, its least priced cost
    tie_start: Ints
    tied: Ints
    tie_weight: Floats


@kernel
def _measure(market: Market, price: Floats, dual: Dual) -> tuple[float, float, int]:
    """Fill `dual`. Gives the smoothed value, the shops' profits, and the number of ties."""
    (start, shops, cost), parcels, volumes = market.pairs, market.parcels, market.volume
    gradient, curvature, paid, tie_start, tied, tie_weight = dual
    priced, value, profits, lowest, ties = np.empty(DEPTH), 0.0, 0.0, np.inf, 0
    for shop in range(len(price)):
        gradient[shop] = curvature[shop] = 0.0
        if market.is_open[shop]:
            profit, load, curvature[shop] = supplied(market.supply, shop, price[shop])
            gradient[shop], profits, lowest = -load, profits + profit, min(lowest, price[shop])
    for item in range(len(volumes)):
        first, volume, soft = start[item], volumes[item], market.softness * parcels[item]
        best, second, winner, seen = np.inf, np.inf, 0, 0
        discount = volume * lowest - market.penalty * parcels[item] - soft
        while first + seen < start[item + 1] and cost[first + seen] + discount < best:
            own = priced[seen] = cost[first + seen] + volume * price[shops[first + seen]]
            if own < best:
                best, second, winner = own, best, shops[first + seen]
            else:
                second = min(second, own)
            seen += 1
        if not seen:
            continue
        paid[item] = best
        value += best
        if second >= best + soft:
            gradient[winner] += volume
            continue
        level, sharing = best + soft, 0
        while True:
            total, count = soft, 0
            for place in range(seen):
                if priced[place] < level:
                    total, count = total + priced[place] - best, count + 1
            if count == sharing or not count:
                break
            level, sharing = min(level, best + total / count), count
        end = tie_start[ties]
        value -= soft / 2
        for place in range(seen):
            if priced[place] < level:
                share = (level - priced[place]) / soft
                value += share * (priced[place] - best + soft * share / 2)
                gradient[shops[first + place]] += share * volume
                tied[end], end = shops[first + place], end + 1
        tie_weight[ties], tie_start[ties + 1], ties = volume * volume / soft, end, ties + 1
    return value - profits, profits, ties


@kernel
def _direction(dual: Dual, ties: int, moves: Bools, radius: Floats, least: float) -> Floats:
    """The Newton step for the shops that may move, damped to about `radius`, by conjugate gradients."""
    gradient, curvature, _, start, tied, weight = dual
    shops = len(moves)
    own, diagonal, residual = np.empty(shops), np.empty(shops), np.zeros(shops)
    step, way, bent = np.zeros(shops), np.zeros(shops), np.zeros(shops)
    for shop in range(shops):
        own[shop] = diagonal[shop] = curvature[shop] + (abs(gradient[shop]) + least) / radius[shop]
        residual[shop] = gradient[shop] if moves[shop] else 0.0
    for tie in range(ties):
        for place in range(start[tie], start[tie + 1]):
            diagonal[tied[place]] += weight[tie] * (1 - 1 / (start[tie + 1] - start[tie]))
    before, enough = np.inf, 0.0
    for _round in range(MOST_GRADIENTS):
        size = 0.0
        for shop in range(shops):
            size += residual[shop] ** 2 / diagonal[shop]
        if size <= enough:
            break
        for shop in range(shops):
            way[shop] = residual[shop] / diagonal[shop] + size / before * way[shop]
            bent[shop] = own[shop] * way[shop]
        before, enough, along = size, enough or 1e-4 * size, 0.0
        for tie in range(ties):
            mean = 0.0
            for place in range(start[tie], start[tie + 1]):
                mean += way[tied[place]]
            mean /= start[tie + 1] - start[tie]
            for place in range(start[tie], start[tie + 1]):
                bent[tied[place]] += weight[tie] * (way[tied[place]] - mean)
        for shop in range(shops):
            along += way[shop] * bent[shop]
        for shop in range(shops):
            if moves[shop]:
                step[shop] += size / along * way[shop]
                residual[shop] -= size / along * bent[shop]
    return step


def settle(market: Market, price: Floats, paid: Floats, usual_price: float) -> tuple[float, float]:
    """Move `price` to the top of the dual. Gives the dual's value there, which is a bound, and the m³ of overload.

    `paid` gets the least priced cost of each item that has a pair. Prices first move by about `usual_price`.
    """
    items, shops, ceiling = len(paid), len(price), market.ceiling
    tied = np.empty(len(market.pairs.shop), np.int64)
    dual = Dual(np.empty(shops), np.empty(shops), paid, np.zeros(items + 1, np.int64), tied, np.empty(items))
    balanced = BALANCED * market.volume.sum() / max(np.count_nonzero(market.is_open), 1)
    value, profits, ties = _measure(market, price, dual)
    gradient, radius, last = dual.gradient, usual_price + price / 2, np.zeros(shops)
    for _ in range(MOST_STEPS):
        moves = market.is_open & np.where(gradient > 0, price < ceiling, price > 0)
        if np.abs(gradient).max(where=moves, initial=0.0) <= balanced:
            break
        step, start, before = _direction(dual, ties, moves, radius, balanced / 10), price.copy(), value
        for _ in range(MOST_HALVINGS):
            np.minimum(np.maximum(start + step, 0.0), ceiling, out=price)
            value, profits, ties = _measure(market, price, dual)
            if value >= before:
                break
            step /= 3
        else:
            break
        moved = np.abs(step)
        radius = np.where(step * last >= 0, np.maximum(radius / 2, 4 * moved), moved) + usual_price / 10
        last = step
    return float(paid.sum() - profits), float(gradient[(price >= ceiling) & (gradient > balanced)].sum())
