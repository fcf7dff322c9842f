"""Simulated annealing over choices with whole items. A step exchanges a shop, and local search mends the plan.

It takes over where the LP of a choice says too little, because a shop holds few items, or where there are so many
shops to exchange that estimating each whole choice would be too slow.
"""

import numpy as np

from catchment.model.arrays import NONE, Bools, Ints
from catchment.solver.clock import Clock
from catchment.solver.jit.kernel import kernel
from catchment.solver.location.descent import descend, rehouse, reload, toggle, undo
from catchment.solver.location.layout import Layout, widened

FAR, AGAIN, TWICE = 0.2, 0.15, 0.3
"""The shares of steps that open a shop anywhere, that only empty one, and that go on to a neighbouring shop."""
HOT, COLD = 0.3, 0.02
"""Temperatures, as a share of an item's mean cost times the root of the items in a shop."""
FINE = 3.0
"""What a usual item above a limit pays at least, in mean costs of an item."""
ITEMS_PER_CALL = 20_000


@kernel
def _closed_shop_near(layout: Layout, item: int, luck: float) -> int:
    """One of the first few, or NONE."""
    found, skip = NONE, int(3 * luck * luck)
    for place in range(layout.near.shape[1]):
        if layout.near_cost[item, place] == np.inf or skip < 0:
            break
        if not layout.shops[layout.near[item, place]].open:
            found, skip = widened(layout.near[item, place]), skip - 1
    return found


@kernel
def _user(layout: Layout, shop: int, luck: float) -> int:
    """Any item near the shop, the nearer ones more often. NONE is possible."""
    return widened(layout.users[shop, int(luck * luck * 0.7 * layout.users.shape[1])])


@kernel
def _free_shop(layout: Layout) -> int:
    while True:
        shop = int(np.random.random() * len(layout.shops))
        if layout.shops[shop].open and not layout.shops[shop].fixed:
            return shop


@kernel
def _shake(layout: Layout) -> None:
    items, shops, shop = layout.items, layout.shops, _free_shop(layout)
    for _ in range(3):
        kind, item = np.random.random(), _user(layout, shop, np.random.random())
        if kind < FAR or item == NONE:
            item, other = int(np.random.random() * len(items)), int(np.random.random() * len(items))
            if items[other].cost + shops[items[other].shop].burden > items[item].cost + shops[items[item].shop].burden:
                item = other
        target = shop if kind > 1 - AGAIN else _closed_shop_near(layout, item, np.random.random())
        if target == NONE:
            return
        toggle(layout, shop)
        if target != shop:
            toggle(layout, target)
        rehouse(layout, shop)
        if target == shop:
            toggle(layout, target)
        item = _user(layout, shop, np.sqrt(np.random.random()))
        if item == NONE or shops[items[item].shop].fixed or np.random.random() > TWICE:
            return
        shop = items[item].shop


@kernel
def _anneal(layout: Layout, fine: float, heat: float, steps: int, seed: int, record: float, best: Bools) -> float:
    """Gives the new `record`: the least total without overload. Its choice is written to `best`."""
    np.random.seed(seed)
    tally = layout.tally[0]
    tally.fine, tally.logged = fine, 0
    for shop in range(len(best)):
        reload(layout, shop, 0.0)
    rehouse(layout, len(best))
    descend(layout)
    for _ in range(steps):
        before, tally.logged = tally.total, 0
        _shake(layout)
        descend(layout)
        if not tally.over and tally.total < record * (1 - 1e-9):
            record = tally.total
            for shop in range(len(best)):
                best[shop] = layout.shops[shop].open
        if tally.total > before - heat * np.log(1 - np.random.random()):
            undo(layout)
    return record


def _scattered(layout: Layout, count: int, cover: Ints, rng: np.random.Generator) -> None:
    """Open `cover`, and more shops at random: where the volume is, and the larger ones more often."""
    shops, items = layout.shops[:-1], layout.items
    shops["open"][cover] = True
    drawn = np.bincount(layout.near[:, 0], items["volume"], len(shops))
    weight = (drawn + drawn.mean() + 1e-9) * np.minimum(shops["limit"], items["volume"].sum() + 1e-9)
    closed = np.flatnonzero(~shops["open"])
    keys = rng.exponential(size=len(closed)) / weight[closed]
    shops["open"][closed[np.argsort(keys, kind="stable")[: count - len(cover)]]] = True


def anneal(empty: Layout, count: int, cover: Ints, steps: int, seed: int, clock: Clock) -> tuple[Bools, float]:
    """A choice of `count` free shops with its cost, which is infinite if no plan fitted.

    It cools over `steps`, or faster if the clock would end first.
    """
    layout, rng = empty.copy(), np.random.default_rng(seed)
    _scattered(layout, count, cover, rng)
    items, tally, best, record = layout.items, layout.tally[0], layout.is_open, np.inf
    members = len(items) / np.count_nonzero(best)
    at_once = max(min(int(ITEMS_PER_CALL / members), steps // 50), 1)
    start, left, done, fine = clock.seconds, max(clock.left_s, 1e-9), 0, FINE
    record = _anneal(layout, 0.0, 0.0, 0, 0, record, best)
    while (progress := max(done / steps, 1.1 * (clock.seconds - start) / left - 0.1)) < 1 and not clock.ended():
        usual = max(float(np.mean(items["cost"] * (items["shop"] < len(best)))), 1e-9)
        heat = usual * members**0.5 * HOT * (COLD / HOT) ** progress
        record = _anneal(layout, fine * usual, heat, at_once, int(rng.integers(2**32)), record, best)
        done, fine = done + at_once, min(fine * 1.3, 1e4) if tally["over"] else max(fine / 1.1, FINE)
    return (best if np.isfinite(record) else layout.is_open), record
