"""Local search on a layout: shifts, ejection chains of two items, and moving a shop to the middle of its items."""

import numpy as np

from catchment.model.arrays import NONE
from catchment.solver.jit.kernel import kernel
from catchment.solver.location.layout import MOST_LOGGED, Layout, widened

NEIGHBOURS = 8
"""The shops next to it that a shop may move to in one step."""
GAIN = 1e-9
"""As a share of the total. Less is taken for rounding."""

Move = tuple[float, int, int, float, int, int, float]
"""What it changes in the total. Then an item, its new shop and its cost there; and the same for one that gives way."""


@kernel
def burden(layout: Layout, shop: int, load: float) -> float:
    """The fine is convex, so that overload spreads until it finds room."""
    own = layout.shops[shop]
    if load <= own.harmless:
        return 0.0
    place = (load - own.harmless) / own.step
    segment = int(min(place, layout.overflow.shape[1] - 2))
    low, over = layout.overflow[shop, segment], (load - own.limit) / layout.tally[0].usual_volume
    cost = low + (place - segment) * (layout.overflow[shop, segment + 1] - low)
    return cost + layout.tally[0].fine * (0.5 + over + over * over / 4) if over > 0 else cost


@kernel
def wake(layout: Layout, shop: int) -> None:
    own, tally = layout.shops[shop], layout.tally[0]
    if own.open and not own.waiting:
        own.waiting, own.below, tally.top = True, tally.top, shop


@kernel
def reload(layout: Layout, shop: int, volume: float) -> None:
    own, tally = layout.shops[shop], layout.tally[0]
    load = own.load + volume if own.size else 0.0
    cost = burden(layout, shop, load)
    tally.total += cost - own.burden
    tally.over += int(load > own.limit) - int(own.load > own.limit)
    own.load, own.burden = load, cost


@kernel
def _relink(layout: Layout, item: int, shop: int, cost: float) -> None:
    items, own = layout.items, layout.items[item]
    left, old, new = own.shop, layout.shops[own.shop], layout.shops[shop]
    if own.previous == NONE:
        old.first = own.next
    else:
        items[own.previous].next = own.next
    if own.next != NONE:
        items[own.next].previous = own.previous
    if new.first != NONE:
        items[new.first].previous = item
    own.previous, own.next, new.first = NONE, new.first, item
    layout.tally[0].total += cost - own.cost
    own.shop, own.cost = shop, cost
    old.size -= 1
    new.size += 1
    reload(layout, left, -own.volume)
    reload(layout, shop, own.volume)


@kernel
def _note(layout: Layout, item: int, shop: int, cost: float) -> None:
    tally = layout.tally[0]
    change = layout.log[tally.logged]
    change.item, change.shop, change.cost, tally.logged = item, shop, cost, tally.logged + 1


@kernel
def send(layout: Layout, item: int, shop: int, cost: float) -> None:
    own = layout.items[item]
    _note(layout, item, own.shop, own.cost)
    wake(layout, own.shop)
    wake(layout, shop)
    _relink(layout, item, shop, cost)


@kernel
def toggle(layout: Layout, shop: int) -> None:
    _note(layout, -1, shop, 0.0)
    layout.shops[shop].open = not layout.shops[shop].open
    wake(layout, shop)


@kernel
def undo(layout: Layout) -> None:
    """All that is in the log."""
    for at in range(layout.tally[0].logged - 1, -1, -1):
        change = layout.log[at]
        if change.item == NONE:
            layout.shops[change.shop].open = not layout.shops[change.shop].open
        else:
            _relink(layout, change.item, change.shop, change.cost)


@kernel
def rehouse(layout: Layout, shop: int) -> None:
    """Send each item of a shop that is not open to its best one, if it has any."""
    item = layout.shops[shop].first
    while item != NONE:
        own, place = layout.items[item], 0
        best, target, cost, following = np.inf, len(layout.shops) - 1, own.homeless, own.next
        while layout.near_cost[item, place] < best:
            other = widened(layout.near[item, place])
            there = layout.shops[other]
            if there.open:
                added = layout.near_cost[item, place] + burden(layout, other, there.load + own.volume) - there.burden
                if added < best:
                    best, target, cost = added, other, layout.near_cost[item, place]
            place += 1
        if target != shop:
            send(layout, item, target, cost)
        item = following


@kernel
def _best_move(layout: Layout, item: int, move: Move) -> Move:
    """The better of `move` and the best one that starts with this item."""
    items, shops, near, near_cost = layout.items, layout.shops, layout.near, layout.near_cost
    own, place = items[item], -1
    home_load = shops[own.shop].load - own.volume
    home_burden = burden(layout, own.shop, home_load)
    saved = own.cost + shops[own.shop].burden - home_burden
    while near_cost[item, place + 1] - saved < move[0]:
        place += 1
        shop, cost = widened(near[item, place]), near_cost[item, place]
        there = shops[shop]
        if not there.open or shop == own.shop:
            continue
        crowding = burden(layout, shop, there.load + own.volume) - there.burden
        if cost - saved + crowding < move[0]:
            move = (cost - saved + crowding, item, shop, cost, NONE, NONE, 0.0)
        second = there.first if there.load + own.volume > there.limit else NONE
        while second != NONE:
            other, step = items[second], 0
            change = cost - saved + burden(layout, shop, there.load + own.volume - other.volume) - there.burden
            while change < move[0] and change + near_cost[second, step] - other.cost < move[0]:
                last = widened(near[second, step])
                if shops[last].open and last != shop:
                    load, was = (home_load, home_burden) if last == own.shop else (shops[last].load, shops[last].burden)
                    whole = (
                        change + near_cost[second, step] - other.cost + burden(layout, last, load + other.volume) - was
                    )
                    if whole < move[0]:
                        move = (whole, item, shop, cost, second, last, near_cost[second, step])
                step += 1
            second = other.next
    return move


@kernel
def _make(layout: Layout, move: Move) -> None:
    if move[1] != NONE:
        send(layout, move[1], move[2], move[3])
    if move[4] != NONE:
        send(layout, move[4], move[5], move[6])


@kernel
def _recentre(layout: Layout, shop: int, least: float) -> None:
    """Exchange the shop for one next to it that serves the same items for less."""
    items, users, own = layout.items, layout.users, layout.shops[shop]
    best, target, item = own.burden - least, NONE, own.first
    while item != NONE:
        best, item = best + items[item].cost, items[item].next
    middle = users[shop, 0]
    for place in range(min(NEIGHBOURS, layout.near.shape[1])):
        other = widened(layout.near[middle, place])
        if layout.near_cost[middle, place] == np.inf or layout.shops[other].open:
            continue
        cost, missing = burden(layout, other, own.load), own.size
        for rank in range(users.shape[1]):
            if users[other, rank] == NONE or not missing or cost >= best:
                break
            if items[users[other, rank]].shop == shop:
                cost, missing = cost + layout.user_cost[other, rank], missing - 1
        if not missing and cost < best:
            best, target = cost, other
    if target != NONE:
        toggle(layout, target)
        toggle(layout, shop)
        for rank in range(users.shape[1]):
            if users[target, rank] != NONE and items[users[target, rank]].shop == shop:
                send(layout, widened(users[target, rank]), target, layout.user_cost[target, rank])


@kernel
def descend(layout: Layout) -> None:
    """Until no shop is waiting: it draws the items that would rather be there, sheds its burden, and moves."""
    items, tally = layout.items, layout.tally[0]
    while tally.top != NONE:
        shop, least, before = tally.top, GAIN * abs(tally.total), tally.logged
        own, nothing = layout.shops[shop], (-least, NONE, NONE, 0.0, NONE, NONE, 0.0)
        tally.top, own.waiting = own.below, False
        if not own.open or tally.logged >= MOST_LOGGED:
            continue
        for rank in range(layout.users.shape[1]):
            item = widened(layout.users[shop, rank])
            if item != NONE and layout.user_cost[shop, rank] < items[item].cost:
                _make(layout, _best_move(layout, item, nothing))
        move, item = nothing, own.first if own.burden > 0 else NONE
        while item != NONE:
            move, item = _best_move(layout, item, move), items[item].next
        _make(layout, move)
        if own.size and not own.fixed and tally.logged == before:
            _recentre(layout, shop, least)
