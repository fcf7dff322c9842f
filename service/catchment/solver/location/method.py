"""Which choices are worth a solve."""

from dataclasses import dataclass, field
from itertools import combinations
from math import comb

import numpy as np

from catchment.model.arrays import Ints
from catchment.solver.clock import Clock
from catchment.solver.location.estimates import Estimate, Estimates
from catchment.solver.location.interchange import exchanged, resized
from catchment.solver.location.sites import Reach, make_sites
from catchment.solver.overflow.curves import Curves
from catchment.solver.problem import make_problem

WORK = 12_000_000
"""For one number of shops, in the unit of `Estimates.work`: some 600 estimates of a large city."""
MOST_STEPS = 60
"""Shops that are added or dropped one at a time, on the way to a choice."""
AT_ONCE = 16


@dataclass(eq=False)
class ChoiceSearch:
    """With the free shops of `cover`, every item has a shop."""

    estimates: Estimates
    cover: Ints
    seed: int
    cut_short: bool = False
    _chain: list[Estimate] = field(default_factory=list)

    def one_at_a_time(self, count: int, work: float) -> Estimate:
        """The choice that comes of adding the best shop each time."""
        estimates, chain = self.estimates, self._chain
        chain += [] if chain else [estimates.one(estimates.sites.fixed)]
        while len(chain) <= count and estimates.work < work and not estimates.clock.ended():
            chain.append(resized(estimates, chain[-1], len(chain)))
        return resized(estimates, chain[min(count, len(chain) - 1)], count, work)

    def _all(self, count: int) -> None:
        estimates, sites = self.estimates, self.estimates.sites
        choices = [sites.opening(np.array(shops, np.int64)) for shops in combinations(sites.free.tolist(), count)]
        like = estimates.one(choices[0])
        for first in range(0, len(choices), AT_ONCE):
            if not estimates.clock.ended():
                like = estimates.of(choices[first : first + AT_ONCE], like)[-1]

    def _starts(self, count: int, work: float) -> list[Estimate]:
        """From no shop upwards, and from all downwards or else from the next larger choice that is known."""
        estimates, sites = self.estimates, self.estimates.sites
        starts = [self.one_at_a_time(count, work)] if count <= MOST_STEPS else []
        left_out, affordable = len(sites.free) - count, (work - estimates.work) / estimates.work_each
        if larger := estimates.ranked(count + 1):
            starts.append(resized(estimates, larger[0], count, work))
        elif left_out * len(sites.free) <= affordable / 2 or left_out < count:
            starts.append(resized(estimates, estimates.one(sites.opening(sites.free)), count, work))
        return starts

    def proposals(self, count: int, effort: float = 1.0) -> list[Estimate]:
        """Choices of `count` free shops that strand nobody, the most promising first. There is at least one."""
        estimates, sites = self.estimates, self.estimates.sites
        work = estimates.work + effort * WORK
        if comb(len(sites.free), count) * estimates.work_each <= effort * WORK / 4:
            self._all(count)
        else:
            for start in sorted(self._starts(count, work), key=lambda each: each.rank):
                exchanged(estimates, start, work)
        if not estimates.ranked(count):
            start = resized(estimates, estimates.one(sites.opening(self.cover)), count, work)
            exchanged(estimates, start, estimates.work + effort * WORK / 2)
        self.cut_short |= bool(estimates.clock.ended())
        ranked = estimates.ranked(count)
        plain = [each for each in self._chain[count : count + 1] if not each.stranded]
        return list(dict.fromkeys([*ranked[:1], *plain, *ranked]))


def exercise_kernels() -> None:
    """A street with three shops to choose from, of which none holds it alone."""
    x, shop_x, nowhere = np.arange(9.0), np.array([0.0, 3.0, 20.0]), np.zeros(9, np.int64)
    street = make_problem(x, 0 * x, 1 + x, 1 + 0 * x, shop_x, 0 * shop_x, limit=np.array([2.0, 3.0, 8.0]))
    sites = make_sites(street, np.zeros(3, bool), Reach(np.inf, np.inf, nowhere, nowhere[:3]), Curves.flat(3), 1)
    ChoiceSearch(Estimates(sites, Clock()), np.array([2]), 0).one_at_a_time(2, np.inf)
