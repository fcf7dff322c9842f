"""Pareto fronts: the trade-off between the volume that a set of moves brings to a shop and what those moves cost.

A front is a matrix with a row per state and the columns below. It rises in volume and falls in cost, so the last state
that fits is the cheapest that does. Each front holds a state that is no worse than moving nothing.

A state's TRACE is a row of the trace table, which holds either two earlier rows that were added together, or
(−1 − group, mask): a subset of one group of moves. Row 0 is the empty subset, and trace[0, 0] the next free row.

Dropping dominated states follows Nemhauser and Ullmann (1969), "Discrete dynamic programming and capital allocation".
The beam and the bins make it a heuristic.
"""

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.solver.jit.kernel import kernel

VOLUME, COST, TRACE = 0, 1, 2
BINS_PER_STATE = 8


@kernel
def _record(trace: Ints, left: int, right: int) -> int:
    """Append a row to the trace table and return its number."""
    row = trace[0, 0]
    trace[row, 0], trace[row, 1], trace[0, 0] = left, right, row + 1
    return row


@kernel
def subsets(volume: Floats, cost: Floats, reduced: Floats, beam: int, resolution: float) -> Floats:
    """The `beam` subsets of some moves with the least reduced cost, and the empty one, as rows (volume, cost, mask).

    `volume`, `cost` and `reduced` are per move, and bit k of a mask stands for move k. Of subsets whose volumes agree
    to within `resolution`, only the cheapest takes a place.
    """
    old, new = np.zeros((beam + 1, 4)), np.zeros((beam + 1, 4))
    for move in range(len(volume)):
        if reduced[move] < 0:
            old[0, 0], old[0, 1], old[0, 2] = old[0, 0] + volume[move], old[0, 1] + cost[move], old[0, 2] + (1 << move)
    size, slots = 1, 16 * beam
    seen = np.full(slots, -1, np.int8)
    for move in range(len(volume)):
        extra, sign = abs(reduced[move]), -1.0 if reduced[move] < 0 else 1.0
        if size == beam and extra >= old[size - 1, 3]:
            continue
        more_volume, more_cost, more_mask = sign * volume[move], sign * cost[move], sign * (1 << move)
        without = with_ = count = 0
        while count < beam and with_ < size:
            if without < size and old[without, 3] <= old[with_, 3] + extra:
                state = (old[without, 0], old[without, 1], old[without, 2], old[without, 3])
                without += 1
            else:
                state = (
                    old[with_, 0] + more_volume,
                    old[with_, 1] + more_cost,
                    old[with_, 2] + more_mask,
                    old[with_, 3] + extra,
                )
                with_ += 1
            slot = int(np.floor(state[0] / resolution + 0.5)) & (slots - 1)
            if seen[slot] != move:
                seen[slot] = move
                new[count, 0], new[count, 1], new[count, 2], new[count, 3] = state
                count += 1
        old, new, size = new, old, count
    old[size, :] = 0.0
    return old[: size + 1]


@kernel
def _pareto(states: Floats, trace: Ints) -> Floats:
    """The front of rows (volume, cost, left, right) that are sorted by volume."""
    front, size = np.empty((len(states), 3)), 0
    for row in range(len(states)):
        if states[row, COST] < (front[size - 1, COST] if size else np.inf):
            if size and states[row, VOLUME] == front[size - 1, VOLUME]:
                size -= 1
            front[size, VOLUME], front[size, COST] = states[row, VOLUME], states[row, COST]
            front[size, TRACE] = _record(trace, int(states[row, 2]), int(states[row, 3]))
            size += 1
    return front[:size]


@kernel
def _by_volume(states: Floats) -> Floats:
    """The rows in rising order of volume: spread over bins first, so that insertion has little left to do."""
    count = len(states)
    low, high = states[:, VOLUME].min(), states[:, VOLUME].max()
    scale = 2 * count / (high - low) if high - low > 1e-200 else 0.0
    starts, order = np.zeros(2 * count + 2, np.int64), np.empty(count, np.int64)
    for row in range(count):
        starts[int((states[row, VOLUME] - low) * scale) + 1] += 1
    for place in range(1, len(starts)):
        starts[place] += starts[place - 1]
    for row in range(count):
        place = int((states[row, VOLUME] - low) * scale)
        order[starts[place]] = row
        starts[place] += 1
    for done in range(1, count):
        row, place = order[done], done
        while place and states[order[place - 1], VOLUME] > states[row, VOLUME]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = row
    ordered = np.empty((count, 4))
    for place in range(count):
        for column in range(4):
            ordered[place, column] = states[order[place], column]
    return ordered


@kernel
def as_front(choices: Floats, group: int, trace: Ints) -> Floats:
    """The front of some subsets of a group. `choices` has the rows of `subsets`, and is overwritten."""
    for row in range(len(choices)):
        choices[row, 2], choices[row, 3] = -1 - group, choices[row, 2]
    return _pareto(_by_volume(choices), trace)


@kernel
def best_fit(front: Floats, room: float, penalty: float) -> tuple[int, float]:
    """The cheapest state for a shop with this room, and its cost with `penalty` per m³ of overload."""
    low, high = 0, len(front)
    while low < high:
        middle = (low + high) // 2
        if front[middle, VOLUME] <= room:
            low = middle + 1
        else:
            high = middle
    if low:
        return low - 1, front[low - 1, COST]
    return 0, front[0, COST] + penalty * (front[0, VOLUME] - room)


@kernel
def pass_up(front: Floats, room: float, penalty: float, choices: Floats, group: int, trace: Ints) -> Floats:
    """What a settled shop offers its parent: for each subset of the moves between them, the best that then fits.

    `front` is the shop's own. `choices` has the rows of `subsets` in m³ that leave the shop, and is overwritten.
    """
    for row in range(len(choices)):
        state, cost = best_fit(front, room + choices[row, VOLUME], penalty)
        choices[row, COST] += cost
        choices[row, 2], choices[row, 3] = _record(trace, -1 - group, int(choices[row, 2])), front[state, TRACE]
    return _pareto(_by_volume(choices), trace)


@kernel
def _trim(front: Floats, price: float, beam: int) -> Floats:
    """About `beam` states with the least reduced cost, with the smallest one and the stand-in for moving nothing."""
    if len(front) <= beam:
        return front
    reduced = np.empty(len(front))
    for row in range(len(front)):
        reduced[row] = front[row, COST] + price * front[row, VOLUME]
    low, high = reduced.min(), reduced.max()
    for _ in range(40):
        middle, count = (low + high) / 2, 0
        for value in reduced:
            count += value <= middle
        low, high = (low, middle) if count >= beam else (middle, high)
        if beam <= count <= beam + beam // 4:
            break
    kept, size, unmoved = np.empty((len(front), 3)), 0, best_fit(front, 0.0, 0.0)[0]
    for row in range(len(front)):
        if (reduced[row] <= high and size < 2 * beam) or row == 0 or row == unmoved:
            kept[size, 0], kept[size, 1], kept[size, 2] = front[row, 0], front[row, 1], front[row, 2]
            size += 1
    return kept[:size]


@kernel
def add(first: Floats, second: Floats, price: float, beam: int, trace: Ints) -> Floats:
    """The front of doing one state of each. Sums fall into bins by volume, and each bin keeps its best."""
    first, second = _trim(first, price, beam), _trim(second, price, beam)
    low, high = first[0, VOLUME] + second[0, VOLUME], first[-1, VOLUME] + second[-1, VOLUME]
    bins = min(BINS_PER_STATE * beam, 4 * len(first) * len(second))
    scale = bins / (high - low) if high - low > 1e-200 else 0.0
    best, sources = np.full(bins + 2, np.inf), np.zeros(bins + 2, np.int32)
    for a in range(len(first)):
        for b in range(len(second)):
            volume = first[a, VOLUME] + second[b, VOLUME]
            reduced = first[a, COST] + second[b, COST] + price * volume
            place = int((volume - low) * scale)
            if reduced < best[place]:
                best[place], sources[place] = reduced, a << 16 | b
    best[-1], sources[-1] = 0.0, best_fit(first, 0.0, 0.0)[0] << 16 | best_fit(second, 0.0, 0.0)[0]
    states, size = np.empty((bins + 2, 4)), 0
    for place in range(bins + 2):
        if best[place] < np.inf:
            a, b = sources[place] >> 16, sources[place] & 0xFFFF
            volume, row = first[a, VOLUME] + second[b, VOLUME], size
            while row and states[row - 1, VOLUME] > volume:
                for column in range(4):
                    states[row, column] = states[row - 1, column]
                row -= 1
            states[row, VOLUME], states[row, COST] = volume, first[a, COST] + second[b, COST]
            states[row, 2], states[row, 3] = first[a, TRACE], second[b, TRACE]
            size += 1
    return _pareto(states[:size], trace)
