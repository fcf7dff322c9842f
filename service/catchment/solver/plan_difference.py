"""The difference between two plans, cut into pieces that can be taken or left independently."""

from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.solver.jit.kernel import kernel


@kernel
def _root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def components(nodes: int, first: Ints, second: Ints) -> Ints:
    """For each node, the lowest node that these edges connect it to."""
    parent = np.arange(nodes)
    for edge in range(len(first)):
        a, b = _root(parent, first[edge]), _root(parent, second[edge])
        parent[max(a, b)] = min(a, b)
    for node in range(nodes):
        parent[node] = _root(parent, node)
    return parent


@dataclass(frozen=True, eq=False)
class Pieces:
    """`of_move` gives each move's piece. `cost` and `overload` are what taking a piece adds."""

    of_move: Ints
    cost: Floats
    overload: Floats


def cut_into_pieces(source: Ints, target: Ints, volume: Floats, cost: Floats, room: Floats) -> Pieces:
    """Group moves that depend on each other: those that meet at a shop whose room could run out."""
    shops, moves = len(room), len(source)
    arriving = np.bincount(target, volume, shops)
    critical = room < arriving
    ends, move = np.concatenate((source, target)), np.tile(np.arange(moves), 2)
    label = components(moves + shops, move[critical[ends]], moves + ends[critical[ends]])
    after = room - arriving + np.bincount(source, volume, shops)
    overload = np.bincount(label[moves:], np.maximum(-after, 0) - np.maximum(-room, 0), moves)[:moves]
    return Pieces(label[:moves], np.bincount(label[:moves], cost, moves).astype(float), overload.astype(float))
