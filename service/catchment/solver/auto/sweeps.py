"""Kernels that work on a whole plan of the core, a tree at a time. Each draws its random numbers from its own seed."""

import numpy as np

from catchment.model.arrays import NONE, Floats, Ints
from catchment.solver.auto.core import Graph
from catchment.solver.auto.tree_search import grow_tree, is_tight, settle
from catchment.solver.jit.kernel import kernel


@kernel
def sweep(graph: Graph, genes: Ints, room: Floats, roots: Ints, most: int, noise: float, beam: int, seed: int) -> None:
    """Settle trees of at most `most` shops until each tight one of `roots` has been in one.

    `roots` lists shops. `genes` (per item, its pair) and `room` (per shop) are changed in place.
    """
    np.random.seed(seed)
    done = np.zeros(len(room), np.bool_)
    for root in roots:
        if not done[root] and is_tight(graph, room, root):
            tree = grow_tree(graph, room, root, most, noise)
            settle(graph, genes, room, tree, beam, noise * (1 + 2.5 * np.random.random()))
            for shop in tree.shops:
                done[shop] = True


@kernel
def transplant(graph: Graph, genes: Ints, donor: Ints, room: Floats, roots: Ints, most: int, seed: int) -> None:
    """Copy the donor's choices in a district of at most `most` shops around each root.

    `genes` and `donor` give each item's pair. Only `genes` is changed, so `room` is out of date afterwards.
    """
    np.random.seed(seed)
    for root in roots:
        district = grow_tree(graph, room, root, np.random.randint(1, most + 1), 1.0)
        for shop in district.shops:
            for item in graph.near[graph.near_start[shop] : graph.near_start[shop + 1]]:
                if district.node[graph.shop[genes[item]]] != NONE or district.node[graph.shop[donor[item]]] != NONE:
                    genes[item] = donor[item]
