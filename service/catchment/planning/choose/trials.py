"""Judging choices: each is solved as a solve would with the other optional shops closed."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from catchment.model.arrays import Bools
from catchment.planning.choose.candidates import Candidates
from catchment.planning.instance.arrays import prepare
from catchment.planning.search.auto import Found, search
from catchment.planning.search.trials import Solved
from catchment.solver.clock import Clock
from catchment.solver.feasibility.shortage import MARGIN, PRECISION
from catchment.solver.jit.threads import in_threads

AT_ONCE, ITEMS_AT_ONCE = 4, 200_000


@dataclass(frozen=True, eq=False)
class Trial:
    """`metres` and `cost` are totals. A solve can leave `doubt` m³ more overload than there need be."""

    is_open: Bools
    found: Found
    metres: float
    cost: float
    overload: float
    doubt: float
    unplaced: float

    @property
    def fits(self) -> bool:
        return not self.overload


def best_of(trials: Iterable[Trial]) -> Trial:
    """The cheapest that fits. If none does, the cheapest of those whose overload cannot be told from the least."""
    trials = list(trials)
    least = min(trials, key=lambda each: each.overload)
    return min((each for each in trials if each.overload <= least.overload + least.doubt), key=lambda each: each.cost)


@dataclass(eq=False)
class Trials:
    """Each choice is solved once. One that the clock cut short counts only if there is no other."""

    candidates: Candidates
    clock: Clock
    known: dict[bytes, Trial] = field(default_factory=dict)
    cut_short: bool = False

    @property
    def at_once(self) -> int:
        return min(max(ITEMS_AT_ONCE // self.candidates.instance.problem.items, 1), AT_ONCE)

    def _solved(self, is_open: Bools) -> tuple[Trial, bool]:
        region = self.candidates.under(is_open)
        instance = prepare(replace(region, settings=replace(region.settings, effort="quick")))
        found = search(instance, self.clock.silent())
        solved, problem = Solved(instance, found.solution.plan), instance.problem
        metres, overload, unplaced = solved.totals.tolist()
        counted = problem.costs(np.arange(problem.items), solved.plan)[instance.parcels > 0].sum()
        cost = float(counted + region.settings.overflow_cost_m * unplaced)
        doubt = float((MARGIN + PRECISION) * instance.shelves.space[solved.excess > 0].sum())
        return Trial(is_open, found, metres, cost, overload, doubt, unplaced), bool(self.clock.ended())

    def run(self, choices: Iterable[Bools]) -> None:
        """Side by side, so give no more than `at_once`. A choice that leaves a postcode no shop is passed over."""
        new = [each for each in choices if not self.of(each) and self.candidates.serves_all(each)]
        if new and self.known and self.clock.ended():
            self.cut_short = True
        elif new:
            for trial, late in in_threads(self._solved, new):
                self.cut_short |= late
                if not (late and self.known):
                    self.known[trial.is_open.tobytes()] = trial

    def of(self, is_open: Bools) -> Trial | None:
        return self.known.get(is_open.tobytes())

    def best(self) -> dict[int, Trial]:
        """For each number of shops that was tried, besides the fixed ones, in rising order."""
        groups: dict[int, list[Trial]] = {}
        for trial in self.known.values():
            groups.setdefault(int(np.count_nonzero(trial.is_open & ~self.candidates.fixed)), []).append(trial)
        return {count: best_of(groups[count]) for count in sorted(groups)}
