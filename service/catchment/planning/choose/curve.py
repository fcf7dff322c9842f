"""Without a number: the best choice of each size, and the fewest shops that fit."""

from itertools import pairwise

import numpy as np

from catchment.planning.choose.contest import contest, most_solves
from catchment.planning.choose.trials import Trials
from catchment.solver.location.estimates import Estimate
from catchment.solver.location.method import ChoiceSearch

MOST_COUNTS, SAMPLED_COUNTS = 64, 16
EFFORT = 2.0
"""For all sizes together, where 1 is that for a number that was asked. The size that is returned gets half as much."""


def _coarse_to_fine(counts: list[int]) -> list[int]:
    """The ends, the middle, the quarters and so on, so that the clock can end it anywhere."""
    order = [0, len(counts) - 1]
    while middles := [(low + high) // 2 for low, high in pairwise(sorted(order)) if high > low + 1]:
        order += middles
    return [counts[place] for place in dict.fromkeys(order)]


def _counts(least: int, enough: int, most: int) -> list[int]:
    """All of them, or a sample that is densest just above the `enough` that hold the volume."""
    if most - least < MOST_COUNTS:
        return list(range(least, most + 1))
    above = enough + np.geomspace(1, most - enough + 1, SAMPLED_COUNTS).round().astype(int) - 1
    return sorted({least, max(enough - 1, least), *above.tolist()})


def _next_to_try(trials: Trials, enough: int) -> int | None:
    """Halfway between the fewest that were seen to fit and the next fewer that were tried, if there is a gap."""
    best = trials.best()
    fewest = next((count for count, trial in best.items() if trial.fits), enough)
    failed = max((count for count in best if enough <= count < fewest), default=enough - 1)
    return (failed + fewest) // 2 if fewest > failed + 1 else None


def trace(search: ChoiceSearch, trials: Trials) -> int:
    """Fills `trials`, and gives the size to return: the fewest that fit, or else the largest."""
    estimates, least, most = search.estimates, len(search.cover), len(search.estimates.sites.free)
    by_volume = estimates.sites.least_by_volume()
    enough = most if by_volume is None else max(by_volume, least)
    counts = _counts(least, enough, most)
    effort, proposed = EFFORT / len(counts), dict[int, list[Estimate]]()

    def propose(count: int) -> list[Estimate]:
        if count not in proposed:
            proposed[count] = search.proposals(count, effort)
        return proposed[count]

    first = next((count for count in counts if count >= enough and not propose(count)[0].overload), most)
    order = list(dict.fromkeys([first, *_coarse_to_fine(counts)]))
    for at in range(0, len(order), trials.at_once):
        trials.clock.tell("trying")
        trials.run(propose(count)[0].is_open for count in order[at : at + trials.at_once] if not trials.cut_short)
        while (
            not trials.cut_short and len(counts) <= most - least and (gap := _next_to_try(trials, enough)) is not None
        ):
            contest(trials, estimates, gap, propose(gap), effort)
    for count in trials.best() if most_solves(trials, effort) > 1 else ():
        contest(trials, estimates, count, propose(count), effort)

    def fewest() -> int | None:
        return next((count for count, trial in trials.best().items() if trial.fits), None)

    tried: set[int] = set()
    while not trials.cut_short:
        size = fewest()
        hopeful = [most] if size is None else [size, *([size - 1] if size > enough else [])]
        if tried.issuperset(hopeful):
            break
        for each in sorted(set(hopeful) - tried):
            proposals = search.proposals(each, 0.5)
            if each == size or not proposals[0].overload:
                contest(trials, estimates, each, proposals, 0.5)
        tried.update(hopeful)
    return max(trials.best()) if (size := fewest()) is None else size
