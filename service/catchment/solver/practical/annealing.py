"""Simulated annealing over shifts and swaps, for items so large that single moves soon get stuck."""

import numpy as np

from catchment.model.arrays import Floats, Ints
from catchment.solver.jit.kernel import kernel
from catchment.solver.overflow.curves import cost_at
from catchment.solver.practical.local_search import Landscape, cost_of

COOLING = 3e-4
"""The last temperature over the first."""


@kernel
def anneal(land: Landscape, start: Ints, load: Floats, temperature: float, steps: int, seed: int) -> Ints:
    """The cheapest plan seen from `start`, which fits and has these loads. Every plan on the way fits too."""
    np.random.seed(seed)
    choices, candidates, curves, plan, best = land.choices, land.candidates, land.curves, start.copy(), start.copy()
    cooling, above_best = COOLING ** (1 / steps), 0.0
    for _ in range(steps):
        temperature *= cooling
        item = np.random.randint(len(plan))
        pair = np.random.randint(choices.start[item], choices.start[item + 1])
        source, target = plan[item], choices.shop[pair]
        if source == target:
            continue
        other = candidates.shop[np.random.randint(candidates.start[target], candidates.start[target + 1])]
        volume, change = land.volume[item], choices.value[pair] - cost_of(choices, item, source)
        swaps = plan[other] == target
        if swaps:
            volume -= land.volume[other]
            change += cost_of(choices, other, source) - cost_of(choices, other, target)
        if load[target] + volume > land.limit[target] or load[source] - volume > land.limit[source]:
            continue
        change += cost_at(curves, target, load[target] + volume) - cost_at(curves, target, load[target])
        change += cost_at(curves, source, load[source] - volume) - cost_at(curves, source, load[source])
        if change < -temperature * np.log(1 - np.random.random()):
            plan[item] = target
            if swaps:
                plan[other] = source
            load[source], load[target], above_best = load[source] - volume, load[target] + volume, above_best + change
            if above_best < 0:
                above_best = 0.0
                for each in range(len(plan)):
                    best[each] = plan[each]
    return best
