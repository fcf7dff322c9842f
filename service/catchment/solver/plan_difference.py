"""The difference between two plans, cut into components that can be taken or left independently."""

from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.solver.jit.kernel import kernel


@kernel
def _root(parent: Ints, node: int) -> int:
    """The root of a node in the forest `parent`, which is flattened on the way by path halving."""
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def components(nodes: int, first: Ints, second: Ints) -> Ints:
    """For each node, the lowest node that these edges connect it to.

    Edge k joins first[k] and second[k]. Union-find: Tarjan and van Leeuwen (1984), "Worst-case analysis of set union
    algorithms".
    """
    parent = np.arange(nodes)
    for edge in range(len(first)):
        a, b = _root(parent, first[edge]), _root(parent, second[edge])
        parent[max(a, b)] = min(a, b)
    for node in range(nodes):
        parent[node] = _root(parent, node)
    return parent


@dataclass(frozen=True, eq=False)
class MoveComponents:
    """`of_move` gives each move's component. `cost` and `overload` are what taking a component adds."""

    of_move: Ints
    cost: Floats
    overload: Floats


def independent_moves(source: Ints, target: Ints, volume: Floats, cost: Floats, room: Floats) -> MoveComponents:
    """Group moves that depend on each other: those that meet at a shop whose room could run out.

    Move k takes volume[k] from shop source[k] to shop target[k], and adds cost[k].
    """
    shops, moves = len(room), len(source)
    arriving = np.bincount(target, volume, shops)
    critical = room < arriving
    ends, move = np.concatenate((source, target)), np.tile(np.arange(moves), 2)
    label = components(moves + shops, move[critical[ends]], moves + ends[critical[ends]])
    after = room - arriving + np.bincount(source, volume, shops)
    overload = np.bincount(label[moves:], np.maximum(-after, 0) - np.maximum(-room, 0), moves)[:moves]
    return MoveComponents(label[:moves], np.bincount(label[:moves], cost, moves).astype(float), overload.astype(float))
