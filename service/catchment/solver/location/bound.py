"""Lower bounds over every choice that fits. They count trips and moves, and no cost of overflow."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Bools, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.location.estimates import Estimate, payments
from catchment.solver.location.sites import Sites, reach_under
from catchment.solver.location.supply import Supply
from catchment.solver.location.worth import worth_of

MOST_ROUNDS, LEAST_ROUNDS, ITEM_ROUNDS = 1500, 30, 5_000_000
PATIENCE, LEAST_PACE = 10, 1e-3


def without_overflow(sites: Sites) -> Sites:
    return sites._replace(supply=Supply.up_to(sites.limit + TOLERANCE_M3))


@dataclass(frozen=True, eq=False)
class Cut:
    """Every choice costs at least `base` less the `worth` of its free shops."""

    base: float
    worth: Floats

    def of(self, sites: Sites, is_open: Bools) -> float:
        return self.base - float(self.worth[is_open & ~sites.fixed].sum())

    def choices(self, sites: Sites, count: int) -> Iterator[tuple[float, Bools]]:
        """Every choice of `count` free shops with its bound, lowest first."""
        shops = sites.free[np.argsort(-self.worth[sites.free], kind="stable")]
        worth = self.worth[shops].tolist()
        # An entry has the places of its shops. Those after the one at `moving` are settled, so none is made twice.
        heap = [(self.base - sum(worth[:count]), tuple(range(count)), count - 1)]
        while heap:
            bound, places, moving = heapq.heappop(heap)
            yield bound, sites.opening(shops[list(places)])
            for at in range(max(moving - 1, 0), moving + 1):
                place, taken = places[at], places[at + 1] if at + 1 < count else len(worth)
                if place + 1 < taken:
                    moved = (*places[:at], place + 1, *places[at + 1 :])
                    heapq.heappush(heap, (bound + worth[place] - worth[place + 1], moved, at))


def _best_shops(sites: Sites, worth: Floats, count: int) -> Ints:
    return sites.free[np.argsort(-worth[sites.free], kind="stable")[:count]]


def own_bound(sites: Sites, known: Estimate) -> float:
    """For this one choice."""
    bonus, is_open = np.minimum(payments(sites, known), sites.parcels * sites.beyond), known.is_open
    return float(bonus.sum() - worth_of(sites, is_open, reach_under(sites, is_open), bonus, is_open)[0][is_open].sum())


def lagrangian_cut(sites: Sites, count: int, start: Estimate, target: float, clock: Clock) -> Cut:
    """Bonuses for choices of `count`, raised towards `target` by the volume algorithm (Barahona and Anbil, 2000)."""
    reach, everyone = reach_under(sites, sites.fixed), np.ones(len(sites.limit), bool)
    most, scale = sites.parcels * sites.beyond, sites.parcels / sites.parcels.mean()

    def measure(bonus: Floats) -> tuple[float, Cut, Floats]:
        worth, offers, share = worth_of(sites, sites.fixed, reach, bonus, everyone)
        cut = Cut(float(bonus.sum() - worth[sites.fixed].sum()), worth)
        is_open = sites.opening(_best_shops(sites, worth, count))
        served = np.bincount(offers.item, share * np.repeat(is_open, np.diff(offers.start)), sites.items)
        return cut.of(sites, is_open), cut, 1 - served.astype(float)

    centre = np.minimum(payments(sites, start), most)
    (best, cut, way), pace, failures = measure(centre), 0.1, 0
    for _ in range(min(max(ITEM_ROUNDS // sites.items, LEAST_ROUNDS), MOST_ROUNDS)):
        length = float((scale * way * way).sum())
        if best >= target or length < 1e-12 or pace < LEAST_PACE or clock.ended():
            break
        bonus = np.minimum(centre + pace * (target - best) / length * scale * way, most)
        value, found, unserved = measure(bonus)
        agrees, way = (scale * way * unserved).sum() >= 0, 0.9 * way + 0.1 * unserved
        if value > best:
            best, cut, centre, failures, pace = value, found, bonus, 0, min(pace * (1.2 if agrees else 1.0), 2.0)
        elif (failures := failures + 1) == PATIENCE:
            failures, pace = 0, 0.66 * pace
    return cut
