"""What a choice would cost, without solving it: its LP, with a high price on overload."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Bools, Floats
from catchment.solver.clock import Clock
from catchment.solver.jit.threads import in_threads
from catchment.solver.location.newton import Market, settle
from catchment.solver.location.sites import Sites, cost_without_pair, open_pairs, reach_under
from catchment.solver.location.worth import worth_of

SOFTNESS = 0.8
"""With one item a shop, as a share of the mean trip. It shrinks with the root of their number."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """`value` includes the price of the `overload`, and of the items that are `stranded` without any shop."""

    is_open: Bools
    value: float
    overload: float
    stranded: bool
    price: Floats

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """Less is better. A choice that fits beats every one that does not."""
        return self.stranded, self.overload > 0, self.value


def _settled(sites: Sites, is_open: Bools, price: Floats) -> tuple[Estimate, Floats]:
    """With what each item pays."""
    pairs, price = open_pairs(sites, is_open), price * is_open
    served = pairs.sizes > 0
    paid = np.zeros(sites.items) if served.all() else cost_without_pair(sites)
    parcels, volume = sites.parcels.sum(), sites.volume.sum()
    trip = max(pairs.value[pairs.start[:-1][served]].sum() / parcels, 1.0)
    short = sites.volume @ served - (sites.limit[is_open] + TOLERANCE_M3).sum()
    if short > 0 and price.max() < sites.overload_price:
        price = np.where(is_open, sites.overload_price, 0.0)
    softness = float(SOFTNESS * trip * np.sqrt((is_open.sum() or 1) / sites.items))
    market = Market(
        pairs, sites.parcels, sites.volume, sites.penalty, softness, is_open, sites.supply, sites.overload_price
    )
    value, overload = settle(market, price, paid, trip * parcels / (volume or 1.0))
    stranded = bool(np.isinf(sites.beyond[~served]).any())
    return Estimate(is_open, value, max(overload, float(short)), stranded, price), paid


def payments(sites: Sites, known: Estimate) -> Floats:
    """Per item, its least cost in that choice with the price of space."""
    return _settled(sites, known.is_open, known.price)[1]


@dataclass(eq=False)
class Estimates:
    """Each choice is estimated once. `work` counts the items of all of them, for limits that are the same every run."""

    sites: Sites
    clock: Clock
    known: dict[bytes, Estimate] = field(default_factory=dict)
    _gains: dict[bytes, Floats] = field(default_factory=dict)

    @property
    def work_each(self) -> int:
        return self.sites.items + 10 * len(self.sites.limit) + 3000

    @property
    def work(self) -> int:
        return (len(self.known) + len(self._gains)) * self.work_each

    def of(self, choices: Iterable[Bools], like: Estimate | None = None) -> list[Estimate]:
        """Their prices start from those of `like`."""
        price = like.price if like else np.zeros(len(self.sites.limit))
        keyed = [(np.packbits(each).tobytes(), each) for each in choices]
        new = {key: each for key, each in keyed if key not in self.known}
        found = in_threads(lambda each: _settled(self.sites, each, price)[0], new.values())
        self.known.update(zip(new, found, strict=True))
        return [self.known[key] for key, _ in keyed]

    def one(self, is_open: Bools, like: Estimate | None = None) -> Estimate:
        return self.of([is_open], like)[0]

    def gains(self, base: Estimate) -> Floats:
        """Per shop that is not open, the most that opening it can take off the value."""
        key, sites, is_open = np.packbits(base.is_open).tobytes(), self.sites, base.is_open
        if key not in self._gains:
            worth = worth_of(sites, is_open, reach_under(sites, is_open), payments(sites, base), ~is_open)[0]
            self._gains[key] = np.where(is_open, -np.inf, worth)
        return self._gains[key]

    def ranked(self, count: int) -> list[Estimate]:
        """The choices of this many free shops that were seen to strand nobody, best first."""
        size = count + np.count_nonzero(self.sites.fixed)
        found = (each for each in self.known.values() if np.count_nonzero(each.is_open) == size and not each.stranded)
        return sorted(found, key=lambda each: each.rank)
