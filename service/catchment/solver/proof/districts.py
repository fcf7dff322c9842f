"""A knapsack for a whole district, on top of those of its shops.

Where a village's shops are full and the next are far, whole items must leave it, which takes more volume away than
need be. The shops' own knapsacks miss that, since each can be filled to the brim. So a district gets a knapsack with
the room of all its shops, and those pick copies of its items. A copy is wanted only if the district picks the original.

Copying variables between two constraints is Lagrangian decomposition: Guignard and Kim (1987), "Lagrangean
decomposition: a model yielding stronger Lagrangean bounds".
"""

import heapq
from collections import Counter
from dataclasses import replace

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.solver.proof.knapsack import Workspace, best_pick
from catchment.solver.proof.subproblem import Subproblem

MOST_SHOPS = 12
WORTHWHILE = 0.5
"""In units: what whole items must cost a district for it to get a knapsack."""
STRIDE = 2.0
"""Multipliers in a district move in steps of this many times that cost."""


def _nested_groups(first: Ints, second: Ints, weight: Floats) -> list[list[int]]:
    """Shops merged bottom-up, those with the most weight between them for their size first."""
    links: dict[int, Counter[int]] = {}
    for a, b, own in zip(first.tolist(), second.tolist(), weight.tolist(), strict=True):
        links.setdefault(a, Counter())[b] += own
        links.setdefault(b, Counter())[a] += own
    members, groups = {shop: [shop] for shop in links}, []
    queue = sorted((-float(own), a, b) for a in links for b, own in links[a].items() if a < b)
    while queue:
        _, a, b = heapq.heappop(queue)
        if a in members and b in members and len(members[a]) + len(members[b]) <= MOST_SHOPS:
            groups.append(members.pop(a) + members.pop(b))
            new = -len(groups)
            links[new] = Counter({other: own for other, own in (links[a] + links[b]).items() if other in members})
            members[new] = groups[-1]
            for other, own in links[new].items():
                links[other][new] = own
                heapq.heappush(queue, (-own / (len(members[new]) * len(members[other])) ** 0.5, new, other))
    return groups


def costly_districts(near: Subproblem, price: Floats, space: Workspace) -> list[tuple[Ints, float]]:
    """Groups of full shops, each before those that contain it, with what whole items cost it at the LP's prices."""
    sacks, shop = near.sacks, near.shop
    priced = sacks.cost + sacks.volume[sacks.item] * price[shop]
    by_item = np.lexsort((priced, sacks.item))
    item, shop, priced = sacks.item[by_item], shop[by_item], priced[by_item]
    start = np.searchsorted(item, np.arange(len(near.items)))
    reduced, home = priced - priced[start][item], shop[start][item]
    linked = (home != shop) & (price[home] > 0) & (price[shop] > 0) & (reduced < 7 * near.unit)
    found = []
    for group in _nested_groups(home[linked], shop[linked], np.exp(-reduced[linked] / near.unit)):
        inside, least = np.isin(shop, group), price[group].min()
        within, beyond = (
            np.minimum.reduceat(np.where(side, reduced, 1e3 * near.unit), start) for side in (inside, ~inside)
        )
        rate = (beyond - within) / sacks.volume + least
        order = np.flatnonzero(rate > 0)[np.argsort(-rate[rate > 0])]
        space.rate[: len(order)], space.size[: len(order)] = rate[order], sacks.volume[order]
        room = sacks.room[group].sum()
        divided = np.maximum(beyond - within, 0).sum() + least * room
        cost = divided - best_pick(space, len(order), room, 0.0, near.unit / 20)[0]
        found += [(np.array(group), cost)] if cost > WORTHWHILE * near.unit else []
    return found


def with_districts(plain: Subproblem, districts: list[tuple[Ints, float]]) -> Subproblem:
    """The same bound at first, with a knapsack for each district. It only serves for bounds."""
    sacks, shops = plain.sacks, len(plain.sacks.room)
    item, shop, opens = sacks.item.copy(), plain.shop, sacks.opens
    original, owner, stride = np.arange(len(plain.items)), np.arange(shops), np.ones(len(plain.items))
    for number, (group, cost) in enumerate(districts, start=shops):
        inside = np.flatnonzero(np.isin(shop, owner[group]) & (item < len(plain.items)))
        real = inside[inside < len(sacks.cost)]
        far = real[sacks.cost[real] > sacks.multiplier[item[real]] + 3 * max(cost, plain.unit)]
        members = np.unique(item[np.setdiff1d(inside, far)])
        inside, copies = inside[np.isin(item[inside], members)], len(original) + np.arange(len(members))
        item[inside], owner[group] = copies[np.searchsorted(members, item[inside])], number
        item, shop = np.append(item, members), np.append(shop, np.full(len(members), number))
        opens, original = np.append(opens, copies), np.append(original, members)
        own = STRIDE * cost / plain.unit if cost > plain.unit else 1.0
        stride = np.append(stride, np.full(len(members), own))
        stride[members] = np.maximum(stride[members], own)
    added, room = (
        len(item) - len(sacks.item),
        np.append(sacks.room, [sacks.room[group].sum() for group, _ in districts]),
    )
    longer = {name: np.pad(getattr(sacks, name), (0, added)) for name in ("cost", "picked", "share")}
    extended = sacks._replace(
        start=np.searchsorted(shop, np.arange(len(room) + 1)),
        order=np.append(sacks.order, len(sacks.item) + np.arange(added)),
        item=item,
        volume=sacks.volume[original],
        multiplier=sacks.multiplier[original],
        ceiling=sacks.ceiling[original],
        stride=sacks.stride[original] * stride,
        wanted=(np.arange(len(original)) < len(plain.items)).astype(float),
        opens=opens,
        room=room,
        earned=np.zeros(len(room)),
        **longer,
    )
    return replace(plain, sacks=extended, items=plain.items[original])
