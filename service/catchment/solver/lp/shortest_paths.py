"""The transportation problem by successive shortest paths between shops.

There are far more items than shops, so the graph has only the shops as nodes: the edge a → b stands for the item at a
that is cheapest to send to b, per m³. Throughout, volume lies only on pairs that are their item's cheapest at the
current prices. Any prices can therefore be a start, and the flow is optimal once no shop is over its limit and every
priced shop is full.

The method is that of Ahuja, Magnanti and Orlin (1993), "Network Flows", chapter 9, with prices as node potentials.
"""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.solver.jit.heap import pop, push
from catchment.solver.jit.kernel import kernel
from catchment.solver.problem import Pairs

ROUNDING_M3 = 1e-10
"""Differences in load below this are rounding."""


class Network(NamedTuple):
    """The pairs with their flow in m³, and two indexes by shop.

    Shop s has flow on the pairs held[held_start[s]:][:held_count[s]]. Its edges are laid out likewise.
    """

    start: Ints  # per item, its first pair
    item: Ints  # per pair
    shop: Ints  # per pair
    unit_cost: Floats  # per pair, its cost per m³
    flow: Floats  # per pair, in m³
    load: Floats  # per shop, in m³
    held_start: Ints
    held_count: Ints
    held: Ints
    place: Ints  # per pair with flow, its position in `held`
    stale: Bools  # per shop, whether it has gained or lost an item since its edges were found
    edge_start: Ints
    edge_count: Ints
    edge_head: Ints  # per edge, the shop that it leads to
    edge_cost: Floats  # per edge, the cost per m³ without prices
    edge_pairs: Ints  # per edge, the pair that gives and the pair that takes
    edge_to: Ints  # per shop, scratch space: the edge into it from the shop in hand


class Paths(NamedTuple):
    """The state of Dijkstra's algorithm."""

    distance: Floats  # per shop, in reduced cost per m³
    via: Ints  # per shop, the pair that gives and the pair that takes on the edge into it; NONE at a source
    settled: Ints  # the shops, in the order in which they were reached
    keys: Floats  # the heap's distances
    shops: Ints  # the heap's shops


def make_network(pairs: Pairs, volume: Floats, flow: Floats, shops: int) -> tuple[Network, Paths]:
    """A network that changes `flow` in place. Volumes are positive."""
    item = pairs.item
    held_start = np.concatenate(([0], np.cumsum(np.bincount(pairs.shop, minlength=shops))))
    most_edges = np.minimum(np.bincount(pairs.shop, pairs.sizes[item] - 1, shops).astype(np.int64), shops - 1)
    edge_start = np.concatenate(([0], np.cumsum(most_edges)))
    edges = int(edge_start[-1])

    def blank(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    network = Network(
        start=pairs.start,
        item=item,
        shop=pairs.shop,
        unit_cost=pairs.value / volume[item],
        flow=flow,
        load=np.zeros(shops),
        held_start=held_start,
        held_count=blank(shops),
        held=blank(len(flow)),
        place=blank(len(flow)),
        stale=np.ones(shops, bool),
        edge_start=edge_start,
        edge_count=blank(shops),
        edge_head=blank(edges),
        edge_cost=np.zeros(edges),
        edge_pairs=blank(edges, 2),
        edge_to=np.full(shops, NONE),
    )
    _index_flow(network)
    heap = edges + 2 * shops
    return network, Paths(np.full(shops, np.inf), blank(shops, 2), blank(shops), np.zeros(heap), blank(heap))


@kernel
def _index_flow(net: Network) -> None:
    """Fill in `held`, `place` and `load` from `flow`."""
    for pair in range(len(net.flow)):
        if net.flow[pair] > 0:
            shop = net.shop[pair]
            net.place[pair] = net.held_start[shop] + net.held_count[shop]
            net.held[net.place[pair]] = pair
            net.held_count[shop] += 1
            net.load[shop] += net.flow[pair]


@kernel
def _find_edges(net: Network, shop: int) -> None:
    """For each other shop, the cheapest item to send there from this one."""
    first = end = net.edge_start[shop]
    for giver in net.held[net.held_start[shop] : net.held_start[shop] + net.held_count[shop]]:
        for taker in range(net.start[net.item[giver]], net.start[net.item[giver] + 1]):
            if taker == giver:
                continue
            head, cost = net.shop[taker], net.unit_cost[taker] - net.unit_cost[giver]
            edge = net.edge_to[head]
            if edge == NONE:
                edge = net.edge_to[head] = end
                net.edge_head[edge], net.edge_cost[edge] = head, np.inf
                end += 1
            if cost < net.edge_cost[edge]:
                net.edge_cost[edge], net.edge_pairs[edge, 0], net.edge_pairs[edge, 1] = cost, giver, taker
    for edge in range(first, end):
        net.edge_to[net.edge_head[edge]] = NONE
    net.edge_count[shop], net.stale[shop] = end - first, False


@kernel
def _giver(shop_of: Ints, via: Ints, shop: int) -> int:
    """The pair that gives to this shop. An item that would only pass through a shop on the path skips it.

    `shop_of` has each pair's shop, and `via` is that of `Paths`.
    """
    giver = via[shop, 0]
    while via[shop_of[giver], 0] != NONE and via[shop_of[giver], 1] == giver:
        giver = via[shop_of[giver], 0]
    return giver


@kernel
def _augment(net: Network, via: Ints, target: int, most: float) -> None:
    """Move as much as the path into `target` carries, up to `most`."""
    shop = target
    while via[shop, 0] != NONE:
        giver = _giver(net.shop, via, shop)
        most, shop = min(most, net.flow[giver]), net.shop[giver]
    if most <= 0:
        return
    net.load[shop] -= most
    net.load[target] += most
    while via[target, 0] != NONE:
        giver, taker = _giver(net.shop, via, target), via[target, 1]
        source = net.shop[giver]
        if net.flow[taker] == 0:
            net.place[taker] = net.held_start[target] + net.held_count[target]
            net.held[net.place[taker]] = taker
            net.held_count[target] += 1
            net.stale[target] = True
        net.flow[taker] += most
        net.flow[giver] -= most
        if net.flow[giver] == 0:
            net.held_count[source] -= 1
            last = net.held[net.held_start[source] + net.held_count[source]]
            net.held[net.place[giver]], net.place[last] = last, net.place[giver]
            net.stale[source] = True
        target = source


@kernel
def _dijkstra(net: Network, paths: Paths, size: int, price: Floats, limit: Floats, ceiling: Floats) -> tuple[int, int]:
    """Dijkstra from the shops on the heap, until a shop below its limit is reached or a price would pass its ceiling.

    Returns that shop, or NONE, and the number of shops settled. Distances are reduced costs per m³.
    """
    distance, via, keys, shops = paths.distance, paths.via, paths.keys, paths.shops
    edge_head, edge_cost, edge_pairs = net.edge_head, net.edge_cost, net.edge_pairs
    target, horizon, count = NONE, np.inf, 0
    while size and keys[0] < horizon:
        reached, shop = keys[0], shops[0]
        size = pop(keys, shops, size)
        if reached > distance[shop]:
            continue
        paths.settled[count] = shop
        count += 1
        if net.load[shop] < limit[shop] - ROUNDING_M3:
            return shop, count
        if reached + ceiling[shop] - price[shop] < horizon:
            target, horizon = shop, reached + ceiling[shop] - price[shop]
        if net.stale[shop]:
            _find_edges(net, shop)
        for edge in range(net.edge_start[shop], net.edge_start[shop] + net.edge_count[shop]):
            head = edge_head[edge]
            further = reached + max(edge_cost[edge] + price[head] - price[shop], 0.0)
            if further < distance[head]:
                distance[head], via[head, 0], via[head, 1] = further, edge_pairs[edge, 0], edge_pairs[edge, 1]
                size = push(keys, shops, size, further, head)
    return target, count


@kernel
def clear_excess(net: Network, paths: Paths, price: Floats, limit: Floats, ceiling: Floats, budget: int) -> bool:
    """Raise prices and pass volume on, until each overloaded shop is at its price ceiling.

    `price`, `limit` and `ceiling` are per shop. False if `budget` shops were settled first; a next call goes on.
    """
    for source in range(len(price)):
        while net.load[source] > limit[source] + ROUNDING_M3 and price[source] < ceiling[source]:
            paths.distance[:] = np.inf
            paths.distance[source], paths.via[source, 0] = 0.0, NONE
            size = push(paths.keys, paths.shops, 0, 0.0, source)
            target, count = _dijkstra(net, paths, size, price, limit, ceiling)
            has_room = net.load[target] < limit[target] - ROUNDING_M3
            rise = paths.distance[target] + (0.0 if has_room else ceiling[target] - price[target])
            for shop in paths.settled[:count]:
                price[shop] = min(price[shop] + max(rise - paths.distance[shop], 0.0), ceiling[shop])
            amount = net.load[source] - limit[source]
            if has_room:
                amount = min(amount, limit[target] - net.load[target])
            else:
                price[target] = ceiling[target]
            _augment(net, paths.via, target, amount)
            budget -= count
            if budget < 0:
                return False
    return True


@kernel
def fill_deficits(net: Network, paths: Paths, price: Floats, limit: Floats, budget: int) -> bool:
    """Lower prices and draw volume in, until each priced shop is full. The budget works as in `clear_excess`."""
    shops = len(price)
    never_room, no_ceiling = np.full(shops, -np.inf), np.full(shops, np.inf)
    while budget >= 0:
        size, deficit = 0, False
        for shop in range(shops):
            deficit |= price[shop] > 0 and net.load[shop] < limit[shop] - ROUNDING_M3
            paths.distance[shop] = 0.0 if net.load[shop] > limit[shop] + ROUNDING_M3 else price[shop]
            paths.via[shop, 0] = NONE
            size = push(paths.keys, paths.shops, size, paths.distance[shop], shop)
        if not deficit:
            return True
        _dijkstra(net, paths, size, price, never_room, no_ceiling)
        for shop in range(shops):
            price[shop] -= paths.distance[shop]
        for shop in paths.settled:
            if price[shop] > 0 and net.load[shop] < limit[shop] - ROUNDING_M3:
                source = shop
                while paths.via[source, 0] != NONE:
                    source = net.shop[paths.via[source, 0]]
                spare = net.load[source] - limit[source] if price[source] > 0 else np.inf
                _augment(net, paths.via, shop, min(limit[shop] - net.load[shop], spare))
        budget -= shops
    return False
