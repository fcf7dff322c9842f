"""Which choices are worth a solve."""

from dataclasses import dataclass, field
from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from catchment.model.arrays import Ints
from catchment.solver.clock import Clock
from catchment.solver.jit.threads import in_threads
from catchment.solver.location.annealing import anneal
from catchment.solver.location.estimates import Estimate, Estimates
from catchment.solver.location.interchange import exchanged, resized
from catchment.solver.location.layout import empty_layout
from catchment.solver.location.sites import Reach, make_sites
from catchment.solver.overflow.curves import Curves
from catchment.solver.problem import COARSE_ITEMS_PER_SHOP, make_problem

WORK = 12_000_000
"""For one number of shops, in the unit of `Estimates.work`: some 600 estimates of a large city."""
FEW_CANDIDATES, FEW_CHOSEN = 64, 12
"""Up to either, exchanges alone search well enough."""
MOST_ADDED, MOST_PROPOSALS, AT_ONCE = 64, 64, 16
CHAINS, STEPS_PER_SHOP, ANNEALING_WORK, MOST_ANNEALED_ITEMS = 2, 800, 5_000_000, 40_000
"""A step of annealing counts for the items in a shop, to the power 1.5."""


@dataclass(eq=False)
class ChoiceSearch:
    """With the free shops of `cover`, every item has a shop. `cut_short` says that the clock ended a search."""

    estimates: Estimates
    cover: Ints
    seed: int
    cut_short: bool = False
    _added: list[Estimate] = field(default_factory=list)
    _adding_work: int = 0

    def one_at_a_time(self, count: int) -> Estimate:
        """The choice that comes of adding the best shop each time, for as far as the work allows."""
        estimates, added = self.estimates, self._added
        added += [] if added else [estimates.one(estimates.sites.fixed)]
        while len(added) <= count and self._adding_work < WORK and not estimates.clock.ended():
            before = estimates.work
            added.append(resized(estimates, added[-1], len(added)))
            self._adding_work += estimates.work - before
        return resized(estimates, added[min(count, len(added) - 1)], count, 0)

    def _estimate_all(self, count: int) -> None:
        estimates, sites = self.estimates, self.estimates.sites
        choices = [sites.opening(np.array(shops, np.int64)) for shops in combinations(sites.free.tolist(), count)]
        like = estimates.one(choices[0])
        for first in range(0, len(choices), AT_ONCE):
            if not estimates.clock.ended():
                like = estimates.of(choices[first : first + AT_ONCE], like)[-1]

    def _annealed(self, count: int, effort: float) -> list[Estimate]:
        """The results of the chains, best first."""
        sites, clock = self.estimates.sites, self.estimates.clock.share(0.9)
        members = sites.items / (count + int(sites.fixed.sum()))
        steps, empty = (
            int(effort * min(STEPS_PER_SHOP * count, ANNEALING_WORK / members**1.5)),
            empty_layout(sites, count),
        )
        seeds = np.random.default_rng([self.seed, count]).integers(2**32, size=CHAINS).tolist()
        found = in_threads(lambda seed: anneal(empty, count, self.cover, steps, seed, clock), seeds)
        self.cut_short |= bool(clock.ended())
        return self.estimates.of(is_open for is_open, _ in sorted(found, key=lambda each: each[1]))

    def _starts(self, count: int, work: float) -> list[Estimate]:
        """From no shop upwards, and downwards from the next larger choice that is known, or else from all."""
        estimates, sites = self.estimates, self.estimates.sites
        starts = [self.one_at_a_time(count)] if count <= MOST_ADDED else []
        left_out, until = len(sites.free) - count, estimates.work + work
        if larger := estimates.ranked(count + 1):
            starts.append(resized(estimates, larger[0], count, until))
        elif not starts or left_out * min(len(sites.free), 40) * estimates.work_each <= work:
            starts.append(resized(estimates, estimates.one(sites.opening(sites.free)), count, until))
        return starts

    def _search(self, count: int, effort: float) -> list[Estimate]:
        """Gives what annealing found, since the estimates may underrate that."""
        estimates, sites = self.estimates, self.estimates.sites
        coarse = sites.items <= COARSE_ITEMS_PER_SHOP * (count + int(sites.fixed.sum()))
        few = len(sites.free) <= FEW_CANDIDATES or (not coarse and min(count, len(sites.free) - count) <= FEW_CHOSEN)
        may_fit = count >= (np.inf if (least := sites.least_by_volume()) is None else least)
        anneals = (coarse or not few) and may_fit and sites.items <= MOST_ANNEALED_ITEMS and not estimates.clock.ended()
        annealed = self._annealed(count, effort) if anneals else []
        sound = annealed and annealed[0].rank[:2] == (False, False)
        if few or not (sound and coarse) or sites.rules_vary:
            starts = annealed[:1] + (self._starts(count, effort * WORK / 2) if few or not sound else [])
            until = estimates.work + effort * WORK / (1 if few else 2)
            for start in sorted(dict.fromkeys(starts), key=lambda each: each.rank):
                exchanged(estimates, start, until)
        return annealed if coarse else []

    def proposals(self, count: int, effort: float = 1.0) -> list[Estimate]:
        """Choices of `count` free shops that strand nobody, the most promising first. There is at least one."""
        estimates, sites, first, most = self.estimates, self.estimates.sites, [], None
        if comb(len(sites.free), count) <= max(effort * WORK / 4 / estimates.work_each, 1):
            self._estimate_all(count)
        else:
            first, most = self._search(count, effort), MOST_PROPOSALS
        if not estimates.ranked(count):
            until = estimates.work + effort * WORK / 2
            exchanged(estimates, resized(estimates, estimates.one(sites.opening(self.cover)), count, until), until)
        self.cut_short |= bool(estimates.clock.ended())
        ranked = estimates.ranked(count)
        found = [*(each for each in first if each.rank[:2] == ranked[0].rank[:2]), ranked[0], *self._added[count:][:1]]
        return [each for each in dict.fromkeys([*found, *ranked[:most]]) if not each.stranded]


@cache
def exercise_location_kernels() -> None:
    """A street with three shops to choose from, of which none holds it alone."""
    x, shop_x, nowhere = np.arange(9.0), np.array([0.0, 3.0, 20.0]), np.zeros(9, np.int64)
    street = make_problem(x, 0 * x, 1 + x, 1 + 0 * x, shop_x, 0 * shop_x, limit=np.array([2.0, 3.0, 8.0]))
    sites = make_sites(street, np.zeros(3, bool), Reach(np.inf, np.inf, nowhere, nowhere[:3]), Curves.flat(3), 1)
    ChoiceSearch(Estimates(sites, Clock()), np.array([2]), 0).one_at_a_time(2)
    anneal(empty_layout(sites, 2), 2, np.array([2]), 1, 0, Clock())
