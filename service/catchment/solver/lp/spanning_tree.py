"""The basis of a network simplex: a rooted tree in which each node holds the arc to its parent.

`tree` has a row per node and the columns below. An arc from a to b with cost c is in the tree only while
potential[a] = c + potential[b], so a node's potential is its parent's plus its `step`. Flows are whole numbers, and
ties for the leaving arc keep the tree strongly feasible, so pivots cannot cycle: Cunningham (1976), "A network simplex
method".
"""

from catchment.model.arrays import NONE, Floats, Ints
from catchment.solver.jit.kernel import kernel

PARENT, CHILD, NEXT, BEFORE, DEPTH, UP, FLOW, ITEM = range(8)
"""CHILD is the first child, NEXT and BEFORE are siblings, and UP is 1 where the arc points at the parent."""
UNBLOCKED = 2**63 - 1


@kernel
def link(tree: Ints, node: int, parent: int) -> None:
    first = tree[parent, CHILD]
    tree[node, PARENT], tree[node, NEXT], tree[node, BEFORE] = parent, first, NONE
    if first != NONE:
        tree[first, BEFORE] = node
    tree[parent, CHILD] = node


@kernel
def unlink(tree: Ints, node: int) -> None:
    after, before = tree[node, NEXT], tree[node, BEFORE]
    if before == NONE:
        tree[tree[node, PARENT], CHILD] = after
    else:
        tree[before, NEXT] = after
    if after != NONE:
        tree[after, BEFORE] = before


@kernel
def refresh(tree: Ints, step: Floats, potential: Floats, top: int) -> None:
    """Recompute depths and potentials from `top` downwards."""
    node = top
    while True:
        parent = tree[node, PARENT]
        potential[node], tree[node, DEPTH] = potential[parent] + step[node], tree[parent, DEPTH] + 1
        if tree[node, CHILD] != NONE:
            node = tree[node, CHILD]
            continue
        while node != top and tree[node, NEXT] == NONE:
            node = tree[node, PARENT]
        if node == top:
            return
        node = tree[node, NEXT]


@kernel
def pivot(tree: Ints, step: Floats, potential: Floats, tail: int, head: int, cost: float) -> tuple[int, int]:
    """Bring in the arc from `tail` to `head` with all the flow that its cycle allows. Returns the old arc's ends."""
    before, after = tail, head
    least_before, least_after, out_before, out_after = UNBLOCKED, UNBLOCKED, NONE, NONE
    while before != after:
        if tree[before, DEPTH] >= tree[after, DEPTH]:
            if tree[before, UP] and tree[before, FLOW] < least_before:
                least_before, out_before = tree[before, FLOW], before
            before = tree[before, PARENT]
        else:
            if not tree[after, UP] and tree[after, FLOW] <= least_after:
                least_after, out_after = tree[after, FLOW], after
            after = tree[after, PARENT]
    apex, flow = before, min(least_before, least_after)
    for node, upwards in ((tail, -flow), (head, flow)):
        while node != apex:
            tree[node, FLOW] += upwards if tree[node, UP] else -upwards
            node = tree[node, PARENT]
    if least_after <= least_before:
        out, node, parent, up, rise = out_after, head, tail, 0, -cost
    else:
        out, node, parent, up, rise = out_before, tail, head, 1, cost
    top, other_end = node, tree[out, PARENT]
    while True:  # The path from the new arc to the old one is turned upside down.
        above, was_up, was_flow, was_rise = tree[node, PARENT], tree[node, UP], tree[node, FLOW], step[node]
        unlink(tree, node)
        link(tree, node, parent)
        tree[node, UP], tree[node, FLOW], step[node] = up, flow, rise
        if node == out:
            break
        node, parent, up, flow, rise = above, node, 1 - was_up, was_flow, -was_rise
    refresh(tree, step, potential, top)
    return out, other_end
