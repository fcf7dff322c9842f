"""Repair and local search in one move: settle a whole tree of neighbouring shops at once.

Where whole districts are full, no single shift or swap helps: volume has to travel over several shops, and each must
end up almost exactly full. On a tree, that is a dynamic programme. Every edge has a group of items that could cross it,
and every shop a group that it could trade with shops outside the tree. From the leaves to the root, each shop hands its
parent a front of what its subtree would cost for each volume passed on. Moving nothing is always among the options, so
settling never makes a plan worse, counting the overload penalty.

It is a neighbourhood search in the sense of Ahuja, Ergun, Orlin and Punnen (2002), "A survey of very large-scale
neighborhood search techniques". Trees grow as in Prim (1957), "Shortest connection networks and some generalizations".
"""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import NONE, Floats, Ints
from catchment.solver.auto.core import Graph
from catchment.solver.auto.pareto import BINS_PER_STATE, TRACE, add, as_front, best_fit, pass_up, subsets
from catchment.solver.jit.heap import pop, push
from catchment.solver.jit.kernel import kernel
from catchment.solver.problem import LARGE

MOVES_PER_GROUP = 14
ANCHORED_SHARE = 0.2
"""Of the groups, whose subsets are sought around the plan as it is."""
VOLUME_STEPS = 2000
"""Subsets count as equal in volume within the mean volume of an item over this number."""
SLACK_ITEMS = 4.0
"""A shop without a price stays out of trees if it has room for this many typical items."""


class Tree(NamedTuple):
    """Node k is shops[k], and comes after parent[k]. `node` gives each shop's node, or NONE."""

    shops: Ints
    parent: Ints
    node: Ints


@kernel
def is_tight(graph: Graph, room: Floats, shop: int) -> bool:
    """Whether the shop's limit matters: it has a price, or little room."""
    return graph.price[shop] > 0 or room[shop] < SLACK_ITEMS * graph.mean_volume[shop]


@kernel
def grow_tree(graph: Graph, room: Floats, root: int, most: int, noise: float) -> Tree:
    """Prim's algorithm over tight shops, on border costs with `noise`. At 0 it follows the LP's split items."""
    shops, parent, node = np.empty(most, np.int64), np.empty(most, np.int64), np.full(len(room), NONE)
    capacity = min(len(graph.border), most * len(room)) + 1
    keys, entries = np.empty(capacity), np.empty(capacity, np.int64)
    size, count = push(keys, entries, 0, 0.0, root), 0
    while size and count < most:
        shop, above = entries[0] % len(room), entries[0] // len(room) - 1
        size = pop(keys, entries, size)
        if node[shop] != NONE:
            continue
        shops[count], parent[count], node[shop] = shop, above, count
        count += 1
        for edge in range(graph.border_start[shop], graph.border_start[shop + 1]):
            other = graph.border[edge]
            if node[other] == NONE and is_tight(graph, room, other):
                cost = graph.border_costs[edge, 0] + noise * graph.border_costs[edge, 1]
                size = push(keys, entries, size, cost * np.exp(3 * np.random.random()), count * len(room) + other)
    return Tree(shops[:count], parent[:count], node)


@kernel
def _candidate_moves(graph: Graph, genes: Ints, room: Floats, tree: Tree, price: Floats) -> tuple[Ints, Ints]:
    """The most promising moves as (item, pair), per group: 2k for node k's edge to its parent, 2k + 1 for its trades.

    Returns moves[group, place] and the count per group. Each item is in one group at most. `price` is zero outside the
    tree, where no gain comes from filling a shop.
    """
    start, shop_of, cost, node, parent = graph.start, graph.shop, graph.cost, tree.node, tree.parent
    moves = np.empty((2 * len(tree.shops), MOVES_PER_GROUP, 2), np.int64)
    scores, counts = np.empty((len(moves), MOVES_PER_GROUP)), np.zeros(len(moves), np.int64)
    for here in range(len(tree.shops)):
        for item in graph.near[graph.near_start[tree.shops[here]] : graph.near_start[tree.shops[here] + 1]]:
            volume, now = graph.volume[item], genes[item]
            source = node[shop_of[now]]
            if source != NONE and source != here:
                continue
            best, chosen, group = np.inf, NONE, NONE
            for pair in range(start[item], start[item + 1]):
                target = node[shop_of[pair]]
                if source == NONE and target != NONE and target < here:
                    chosen = NONE
                    break
                if pair == now or (target == NONE and (source == NONE or room[shop_of[pair]] < volume)):
                    continue
                if source != NONE and target != NONE and parent[source] != target and parent[target] != source:
                    continue
                reduced = cost[pair] - cost[now] + volume * (price[shop_of[pair]] - price[shop_of[now]])
                score = reduced * (0.5 + np.random.random())
                if score < best:
                    best, chosen = score, pair
                    group = 2 * max(source, target) + (source == NONE or target == NONE)
            if chosen == NONE or volume == 0:
                continue
            best /= np.sqrt(volume)
            place = min(counts[group], MOVES_PER_GROUP - 1)
            if counts[group] == MOVES_PER_GROUP and best >= scores[group, place]:
                continue
            while place and best < scores[group, place - 1]:
                scores[group, place] = scores[group, place - 1]
                moves[group, place, 0], moves[group, place, 1] = moves[group, place - 1, 0], moves[group, place - 1, 1]
                place -= 1
            scores[group, place], moves[group, place, 0], moves[group, place, 1] = best, item, chosen
            counts[group] = min(counts[group] + 1, MOVES_PER_GROUP)
    return moves, counts


@kernel
def _reserve_room(graph: Graph, moves: Ints, home: int, spare: Floats) -> int:
    """Keep the trades that fit together outside the tree, at the front of `moves`, and return their number.

    `moves` has a row (item, pair) per trade of the shop `home`. What they take is subtracted from `spare`, per shop.
    """
    kept = 0
    for move in range(len(moves)):
        volume, target = graph.volume[moves[move, 0]], graph.shop[moves[move, 1]]
        if target == home or spare[target] >= volume:
            spare[target] -= volume
            moves[kept, 0], moves[kept, 1] = moves[move, 0], moves[move, 1]
            kept += 1
    return kept


@kernel
def _choices(graph: Graph, genes: Ints, moves: Ints, towards: int, price: Floats, beam: int, noise: float) -> Floats:
    """The best subsets of a group, with volume counted as it arrives at the shop `towards`.

    Reduced costs with `noise` rank them, so that each try sees others. They lie around what the prices prefer or, now
    and then and for large items, around the plan as it is. `moves` has a row (item, pair) per move.
    """
    volume, cost, reduced = np.empty(len(moves)), np.empty(len(moves)), np.empty(len(moves))
    mean_volume, anchored = graph.mean_volume[towards], np.random.random() < ANCHORED_SHARE
    for move in range(len(moves)):
        item, pair = moves[move, 0], moves[move, 1]
        size, source, target = graph.volume[item], graph.shop[genes[item]], graph.shop[pair]
        volume[move] = size if target == towards else -size
        cost[move] = graph.cost[pair] - graph.cost[genes[item]]
        reduced[move] = (cost[move] + size * (price[target] - price[source])) * np.exp(noise * np.random.random())
        if reduced[move] < 0 and (anchored or size > LARGE * mean_volume):
            reduced[move] *= -0.3
    return subsets(volume, cost, reduced, beam, max(mean_volume, 1e-9) / VOLUME_STEPS)


@kernel
def shift(graph: Graph, genes: Ints, room: Floats, item: int, pair: int) -> None:
    """Give the item this pair, and keep `room` up to date."""
    room[graph.shop[genes[item]]] += graph.volume[item]
    room[graph.shop[pair]] -= graph.volume[item]
    genes[item] = pair


@kernel
def _apply(graph: Graph, genes: Ints, room: Floats, moves: Ints, trace: Ints, row: int) -> None:
    """Make all moves that a row of the trace table stands for. `moves` is that of `_candidate_moves`."""
    stack, size = np.full(2 * len(moves) + 2, row), 1
    while size:
        size -= 1
        row = stack[size]
        left, right = trace[row, 0], trace[row, 1]
        if row and left >= 0:
            stack[size], stack[size + 1] = left, right
            size += 2
        elif row:
            for move in range(MOVES_PER_GROUP):
                if right >> move & 1:
                    shift(graph, genes, room, moves[-1 - left, move, 0], moves[-1 - left, move, 1])


@kernel
def settle(graph: Graph, genes: Ints, room: Floats, tree: Tree, beam: int, noise: float) -> float:
    """Make the best moves found on the tree and return the gain. `room` is each shop's limit less its load.

    `beam`, a power of two, is the number of subsets tried per group. Prices only steer which those are.
    """
    nodes, price, before = len(tree.shops), np.zeros(len(room)), 0.0
    for shop in tree.shops:
        price[shop] = graph.price[shop]
        before += graph.overload_penalty * max(-room[shop], 0.0)
    moves, counts = _candidate_moves(graph, genes, room, tree, price)
    trace = np.empty((nodes * (BINS_PER_STATE + 3) * (beam + 2) + 1, 2), np.int32)
    trace[0, 0] = 1
    spare, fronts = room.copy(), [np.zeros((1, 3))] * nodes
    for node in range(nodes):
        shop, group = tree.shops[node], 2 * node + 1
        count = _reserve_room(graph, moves[group, : counts[group]], shop, spare)
        if count:
            trades = _choices(graph, genes, moves[group, :count], shop, price, beam, noise)
            fronts[node] = as_front(trades, group, trace)
    for node in range(nodes - 1, 0, -1):
        shop, above, group = tree.shops[node], tree.parent[node], 2 * node
        crossings = _choices(graph, genes, moves[group, : counts[group]], tree.shops[above], price, beam, noise)
        offer = pass_up(fronts[node], room[shop], graph.overload_penalty, crossings, group, trace)
        untouched = len(fronts[above]) == 1 and fronts[above][0, TRACE] == 0
        fronts[above] = offer if untouched else add(fronts[above], offer, price[tree.shops[above]], beam // 2, trace)
    state, after = best_fit(fronts[0], room[tree.shops[0]], graph.overload_penalty)
    if after >= before:
        return 0.0
    _apply(graph, genes, room, moves, trace, int(fronts[0][state, TRACE]))
    return before - after
