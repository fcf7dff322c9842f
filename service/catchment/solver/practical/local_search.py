"""Moves of single items that weigh trips against overflow and, on a map, keep every area in one piece.

These are the border moves of districting (Ricca and Simeone, European Journal of Operational Research 189, 2008),
with the addition that an item takes along the few others that only it connects.
"""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.solver.jit.heap import pop, push
from catchment.solver.jit.kernel import kernel
from catchment.solver.overflow.curves import Curves, cost_at
from catchment.solver.problem import Pairs, Problem

BRANCH = 24
"""The most items that follow one that moves."""
SWEEPS = 400
SLIVER_M3 = 1e-7
PUSHES_PER_SHOP, MOST_PUSHES = 600, 100_000


class Landscape(NamedTuple):
    """What the kernels do not change. Without `touching` pairs there is no map, and any item may go to any choice."""

    choices: Pairs  # per item, the shops that it may go to, with their costs
    volume: Floats  # per item
    limit: Floats  # per shop
    curves: Curves
    touching: Pairs  # per item, the items beside it on the map
    anchor: Bools  # per item, whether it holds its area in place and so never moves
    candidates: Pairs  # per shop, the items that may go there


class State(NamedTuple):
    plan: Ints  # per item, its shop
    load: Floats  # per shop
    attached: Bools  # per item, whether it lies in one piece with its area's anchor
    group: Ints  # the items of the move in hand
    mark: Ints  # per item the last flood that reached it; one more entry counts the floods


def make_landscape(
    problem: Problem, choices: Pairs, curves: Curves, touching: Pairs | None = None, anchor: Bools | None = None
) -> Landscape:
    start = np.concatenate(([0], np.cumsum(np.bincount(choices.shop, minlength=problem.shops))))
    candidates = Pairs(start, choices.item[np.argsort(choices.shop, kind="stable")], np.empty(0))
    return Landscape(
        *(choices, problem.volume, problem.limit + 0.99 * TOLERANCE_M3, curves, touching or Pairs.empty(problem.items)),
        np.zeros(problem.items, bool) if anchor is None else anchor,
        candidates,
    )


def make_state(problem: Problem, plan: Ints, attached: Bools | None = None) -> State:
    attached = np.ones(problem.items, bool) if attached is None else attached
    scratch = np.zeros(problem.items + 1, np.int64), np.zeros(problem.items + 1, np.int64)
    return State(plan.copy(), problem.loads(plan), attached, *scratch)


@kernel
def cost_of(choices: Pairs, item: int, shop: int) -> float:
    """Infinite where the shop is not among the item's choices."""
    for pair in range(choices.start[item], choices.start[item + 1]):
        if choices.shop[pair] == shop:
            return choices.value[pair]
    return np.inf


@kernel
def _gather(touching: Pairs, anchor: Bools, plan: Ints, group: Ints, mark: Ints, item: int) -> int:
    """Put the item and all that it alone connects in `group`, and return their number: 0 if that would be too many."""
    mark[-1] += 1
    before, size, has_rest = mark[-1], 1, False
    group[0], mark[item] = item, before
    for start in touching.shop[touching.start[item] : touching.start[item + 1]]:
        if plan[start] != plan[item] or mark[start] >= before:
            continue
        mark[-1] += 1
        group[size], mark[start] = start, mark[-1]
        head, end, stays, joined = size, size + 1, False, False
        while head < end <= size + BRANCH and not joined:
            here, head = group[head], head + 1
            stays |= anchor[here]
            for pair in range(touching.start[here], touching.start[here + 1]):
                other = touching.shop[pair]
                if plan[other] == plan[item]:
                    joined |= before < mark[other] < mark[-1]
                    if mark[other] < before:
                        group[end], mark[other], end = other, mark[-1], end + 1
        if joined:
            continue
        if not stays and head == end:
            size = end
        elif has_rest:
            return 0
        else:
            has_rest = True
    return size


@kernel
def _load_change(curves: Curves, load: Floats, price: Floats, source: int, target: int, volume: float) -> float:
    gained = cost_at(curves, source, load[source]) - cost_at(curves, source, load[source] - volume)
    lost = cost_at(curves, target, load[target] + volume) - cost_at(curves, target, load[target])
    return lost - gained + volume * (price[target] - price[source])


@kernel
def _best_move(land: Landscape, state: State, price: Floats, item: int, must_fit: bool) -> tuple[int, float]:
    """The best other shop for this item alone, or NONE, and what going there adds to the cost."""
    choices, touching, plan, attached = land.choices, land.touching, state.plan, state.attached
    source, volume, best, least = plan[item], land.volume[item], NONE, np.inf
    on_map = len(touching.shop) > 0
    options = touching if on_map else choices
    for pair in range(options.start[item], options.start[item + 1]):
        target = plan[touching.shop[pair]] if on_map else choices.shop[pair]
        if target in (source, best) or (on_map and not attached[touching.shop[pair]]):
            continue
        if must_fit and state.load[target] + volume > land.limit[target]:
            continue
        change = cost_of(choices, item, target) if on_map else choices.value[pair]
        change += _load_change(land.curves, state.load, price, source, target, volume)
        if change < least:
            best, least = target, change
    return (NONE, np.inf) if land.anchor[item] or best == NONE else (best, least - cost_of(choices, item, source))


@kernel
def _weigh(land: Landscape, state: State, price: Floats, item: int, target: int) -> tuple[int, float, float]:
    """Gather the item's group, and return its size, its volume, and what moving it adds to the cost."""
    size, source = _gather(land.touching, land.anchor, state.plan, state.group, state.mark, item), state.plan[item]
    volume, change = 0.0, 0.0 if size else np.inf
    for member in state.group[:size]:
        volume += land.volume[member]
        change += cost_of(land.choices, member, target) - cost_of(land.choices, member, source)
    return size, volume, change + _load_change(land.curves, state.load, price, source, target, volume)


@kernel
def _move(state: State, size: int, volume: float, target: int) -> None:
    state.load[state.plan[state.group[0]]] -= volume
    state.load[target] += volume
    for member in state.group[:size]:
        state.plan[member], state.attached[member] = target, True


@kernel
def descend(land: Landscape, state: State, price: Floats) -> None:
    """Make moves that fit and pay, best per m³ first, until none is left. `price` is charged per m³ of load."""
    items = len(state.plan)
    keys, queue, touched = np.empty(items), np.empty(items, np.int64), np.ones(len(price), np.bool_)
    for _ in range(SWEEPS):
        waiting, stale = 0, np.zeros(items, np.bool_)
        for shop in range(len(price)):
            for pair in range(land.candidates.start[shop], land.candidates.start[shop + 1] if touched[shop] else 0):
                stale[land.candidates.shop[pair]] = True
            touched[shop] = False
        for item in range(items):
            if stale[item]:
                change = _best_move(land, state, price, item, True)[1]
                if change < 0:
                    waiting = push(keys, queue, waiting, change / (land.volume[item] + 1e-12), item)
        if not waiting:
            return
        while waiting:
            item = queue[0]
            waiting = pop(keys, queue, waiting)
            target, change = _best_move(land, state, price, item, True)
            if change < 0:
                size, volume, change = _weigh(land, state, price, item, target)
                if change < -1e-9 * volume and state.load[target] + volume <= land.limit[target]:
                    touched[state.plan[item]] = touched[target] = True
                    _move(state, size, volume, target)


@kernel
def _margin(curves: Curves, load: Floats, price: Floats, shop: int) -> float:
    """What a little more load costs, per m³."""
    return price[shop] + (cost_at(curves, shop, load[shop] + SLIVER_M3) - cost_at(curves, shop, load[shop])) / SLIVER_M3


@kernel
def _cheapest_exit(land: Landscape, state: State, price: Floats, margin: Floats, shop: int) -> tuple[int, int, float]:
    """The item and target that relieve this shop most cheaply, and the least price rise at which any item leaves.

    The curves are convex, so no move costs less than it does at each shop's `margin`. That rules out most items.
    """
    over, best, least, rise = state.load[shop] - land.limit[shop], (NONE, NONE), np.inf, np.inf
    plan, volumes, (start, choice, cost), (first, beside, _) = state.plan, land.volume, land.choices, land.touching
    for item in land.candidates.shop[land.candidates.start[shop] : land.candidates.start[shop + 1]]:
        if plan[item] != shop or volumes[item] == 0:
            continue
        here = elsewhere = np.inf
        for pair in range(start[item], start[item + 1]):
            priced = cost[pair] + volumes[item] * margin[choice[pair]]
            here, elsewhere = (priced, elsewhere) if choice[pair] == shop else (here, min(elsewhere, priced))
        if elsewhere - here >= volumes[item] * max(least, rise):
            continue
        inland = len(beside) > 0
        for pair in range(first[item], first[item + 1]):
            inland &= plan[beside[pair]] == shop
        if inland:
            continue
        target, change = _best_move(land, state, price, item, False)
        if change / land.volume[item] < max(least, rise):
            _, volume, change = _weigh(land, state, price, item, target)
            if change < np.inf:
                score = change / (min(volume, over) if change > 0 else volume)
                rise = min(rise, change / volume)
                if score < least:
                    best, least = (item, target), score
    return best[0], best[1], max(rise, 0.0)


@kernel
def push_out(land: Landscape, state: State, price: Floats, step: float) -> None:
    """Pass overloads on from shop to shop until they find room, or the search gives up.

    As in an auction (Bertsekas, 1988), each push raises the shop's `price` to where the move pays, and by a `step` more
    that grows, so that an overload does not go back and forth for ever.
    """
    pushes, busy = np.zeros(len(price), np.int64), True
    margin = np.empty(len(price))
    for shop in range(len(price)):
        margin[shop] = _margin(land.curves, state.load, price, shop)
    while busy and pushes.sum() < MOST_PUSHES:
        busy = False
        for shop in range(len(price)):
            if state.load[shop] <= land.limit[shop] or pushes[shop] >= PUSHES_PER_SHOP:
                continue
            item, target, rise = _cheapest_exit(land, state, price, margin, shop)
            if item != NONE:
                size, volume, _ = _weigh(land, state, price, item, target)
                _move(state, size, volume, target)
                pushes[shop] += 1
                price[shop] += rise + step * (1 + pushes[shop] / 10)
                for changed in (shop, target):
                    margin[changed] = _margin(land.curves, state.load, price, changed)
                busy = True


@kernel
def attach(land: Landscape, state: State, price: Floats, weight: Floats, must_fit: bool) -> None:
    """Grow the areas over the items that are not attached, cheapest per unit of `weight` first, as far as they may."""
    touching, plan, attached = land.touching, state.plan, state.attached
    room, shops, waiting = 2 * len(touching.shop) + 1, len(price), 0
    keys, queue = np.empty(room), np.empty(room, np.int64)
    fresh, count = np.flatnonzero(attached), int(attached.sum())
    while True:
        for inside in fresh[:count]:
            for item in touching.shop[touching.start[inside] : touching.start[inside + 1]]:
                if not attached[item]:
                    priced = cost_of(land.choices, item, plan[inside]) + land.volume[item] * price[plan[inside]]
                    priced -= cost_of(land.choices, item, plan[item]) + land.volume[item] * price[plan[item]]
                    if priced < np.inf:
                        waiting = push(keys, queue, waiting, priced / weight[item], item * shops + plan[inside])
        if not waiting:
            return
        item, shop, count = queue[0] // shops, queue[0] % shops, 0
        waiting = pop(keys, queue, waiting)
        fits = shop == plan[item] or state.load[shop] + land.volume[item] <= land.limit[shop]
        if not attached[item] and (fits or not must_fit):
            state.group[0] = fresh[0] = item
            _move(state, 1, land.volume[item], shop)
            count = 1
