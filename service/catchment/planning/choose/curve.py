"""Without a number: the best choice of each size, and the fewest shops that fit."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from catchment.planning.choose.contest import contest, most_solves
from catchment.planning.choose.trials import Trials
from catchment.solver.location.estimates import Estimate
from catchment.solver.location.method import ChoiceSearch

MOST_COUNTS, SAMPLED_COUNTS = 64, 16
EFFORT, RETURNED_EFFORT = 1.5, 0.5
"""For all sizes together, and for the size that is returned. A number that is asked for gets 1."""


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


def _fewest(trials: Trials) -> int | None:
    return next((count for count, trial in trials.best().items() if trial.fits), None)


@dataclass(eq=False)
class _Tracer:
    """No fewer than `enough` shops hold the volume. A size first gets a little `effort`, and more once it `matters`."""

    search: ChoiceSearch
    trials: Trials
    enough: int
    effort: float
    proposed: dict[int, list[Estimate]] = field(default_factory=dict)
    mattered: set[int] = field(default_factory=set)

    @property
    def going(self) -> bool:
        return not (self.trials.cut_short or self.search.cut_short)

    def propose(self, count: int) -> list[Estimate]:
        if count not in self.proposed:
            self.proposed[count] = self.search.proposals(count, self.effort)
        return self.proposed[count]

    def contest(self, count: int, effort: float) -> None:
        contest(self.trials, self.search.estimates, count, self.propose(count), effort)

    def matters(self, count: int) -> bool:
        """Search this size well, once, and solve it unless that can only confirm that it does not fit."""
        if count in self.mattered or not self.going:
            return False
        self.mattered.add(count)
        self.proposed[count] = self.search.proposals(count, RETURNED_EFFORT)
        if not self.proposed[count][0].overload:
            self.contest(count, RETURNED_EFFORT)
        return True

    def settle_fewest(self) -> None:
        """Close in on the size between those that fit and those that do not."""
        while self.going and (fewest := _fewest(self.trials)) is not None:
            failed = max(
                (count for count in self.trials.best() if self.enough <= count < fewest), default=self.enough - 1
            )
            if fewest > failed + 1:
                self.contest((failed + fewest) // 2, self.effort)
            elif not (self.matters(fewest) or (failed >= self.enough and self.matters(failed))):
                return


def trace(search: ChoiceSearch, trials: Trials) -> int:
    """Fills `trials`, and gives the size to return: the fewest that fit, or else the largest."""
    least, most, by_volume = (
        len(search.cover),
        len(search.estimates.sites.free),
        search.estimates.sites.least_by_volume(),
    )
    enough = most if by_volume is None else max(by_volume, least)
    counts = _counts(least, enough, most)
    tracer = _Tracer(search, trials, enough, EFFORT / len(counts))
    hopeful = (count for count in counts if count >= enough and tracer.going and not tracer.propose(count)[0].overload)
    first = next(hopeful, most)
    trials.run(tracer.propose(count)[0].is_open for count in dict.fromkeys([first, most][: trials.at_once]))
    tracer.settle_fewest()
    order = [count for count in _coarse_to_fine(counts) if count not in trials.best()]
    for done in range(0, len(order), trials.at_once):
        trials.clock.tell("trying")
        batch = [tracer.propose(count)[0].is_open for count in order[done : done + trials.at_once] if tracer.going]
        trials.run(batch if tracer.going else [])
    for count in trials.best():
        if tracer.going and count not in tracer.mattered and most_solves(trials, count, tracer.effort) > 2:
            tracer.contest(count, tracer.effort)
    tracer.settle_fewest()
    return max(trials.best()) if (fewest := _fewest(trials)) is None else fewest
