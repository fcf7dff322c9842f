"""One shop's knapsack: the items that pay most together within its room.

It starts from the greedy pick and flips ever more items around the first that does not fit, by dynamic programming:
Pisinger (1997), "A minimal algorithm for the 0-1 knapsack problem".
"""

from typing import NamedTuple

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.solver.jit.kernel import kernel

MOST_STATES = 2048


class Workspace(NamedTuple):
    """The caller writes `rate` and `size`, and reads `taken`. The rest is scratch."""

    rate: Floats  # per item, its profit per m³: positive, and falling
    size: Floats  # per item, in m³
    taken: Ints  # per item, 1 or 0
    states: Floats  # two generations of (m³ beyond the room, profit, row of `trace`), side by side
    trace: Ints  # rows of (earlier row, flipped item)
    work: Ints  # one number: the states and pairs seen so far, by which effort is limited


def workspace(items: int) -> Workspace:
    states, trace = np.empty((4 * MOST_STATES, 3)), np.empty((16 * MOST_STATES, 2), np.int64)
    return Workspace(np.empty(items), np.empty(items), np.empty(items, np.int64), states, trace, np.zeros(1, np.int64))


@kernel
def best_pick(space: Workspace, count: int, room: float, known: float, slack: float) -> tuple[float, bool]:
    """No subset of the first `count` items pays more than this, and whether `taken` now has one that beats `known`.

    The value is within `slack` of what that subset pays, or of `known`, unless there are too many states.
    """
    if room < 0:
        return known, False
    rate, size, taken, states, trace, work = space
    over, profit, split = -room, 0.0, 0
    while split < count and over + size[split] <= 0:
        over, profit, split = over + size[split], profit + rate[split] * size[split], split + 1
    price = rate[split] if split < count else 0.0
    ceiling, best, best_row = profit - price * over, profit, 0
    if known >= best:
        best, best_row = known, -1
    states[0, 0], states[0, 1], states[0, 2] = over, profit, 0.0
    old, end, rows, left, right, unseen = 0, 1, 1, split - 1, split, -np.inf
    while end > old and (left >= 0 or right < count):
        if right < count and (left < 0 or right - split <= split - 1 - left):
            flip, more, right = right, size[right], right + 1
        else:
            flip, more, left = left, -size[left], left - 1
        hope = ceiling - abs(rate[flip] - price) * size[flip]
        if hope <= best + slack or size[flip] == 0:
            unseen = max(unseen, hope) if size[flip] else unseen
            continue
        if end - old > MOST_STATES or rows + end - old > len(trace):
            for state in range(old, end):
                unseen = max(unseen, states[state, 1] - price * states[state, 0])
            break
        gain, filling = rate[flip] * more, rate[right] if right < count else 0.0
        emptying = rate[left] if left >= 0 else np.inf
        new = place = 2 * MOST_STATES - old
        without, with_, record = old, old, -np.inf
        work[0] += 2 * (end - old)
        while without < end or with_ < end:
            flipped = without == end or (with_ < end and states[with_, 0] + more < states[without, 0])
            if flipped:
                over, profit, row = states[with_, 0] + more, states[with_, 1] + gain, states[with_, 2]
                with_ += 1
            else:
                over, profit, row = states[without, 0], states[without, 1], states[without, 2]
                without += 1
            if profit <= record:
                continue
            record = profit
            hope = profit - over * (emptying if over > 0 else filling)
            if hope <= best + slack:
                unseen = max(unseen, hope)
                continue
            if flipped:
                trace[rows, 0], trace[rows, 1] = int(row), flip
                row, rows = float(rows), rows + 1
                if over <= 0 and profit > best:
                    best, best_row = profit, rows - 1
            states[place, 0], states[place, 1], states[place, 2] = over, profit, row
            place += 1
        old, end = new, place
    if best_row < 0:
        return max(best, unseen), False
    for item in range(count):
        taken[item] = item < split
    while best_row:
        taken[trace[best_row, 1]] ^= 1
        best_row = trace[best_row, 0]
    return max(best, unseen), True
