"""The distribution of the volume that really arrives at a shop.

Parcels arrive in Poisson numbers and have gamma-distributed volumes. One gamma factor per shop scales all its rates,
which makes the total a compound negative binomial. With many parcels, a translated gamma distribution with the same
three moments stands in for it; with few, it is computed on a grid by FFT. Both methods are in Kaas, Goovaerts, Dhaene
and Denuit, Modern Actuarial Risk Theory (2008), chapters 2 and 3.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, gammainccinv, gammaincinv

from catchment.model.arrays import NONE, TOLERANCE_M3, Floats, Ints
from catchment.solver.overflow.extremes import moments_of_highest

SAFE_RISK = 0.1
SMOOTH_SKEW, SMOOTH_SPREAD = 0.25, 0.3
"""Three moments do where chance alone skews the total less than this, and volumes vary at least that much."""
ALWAYS_SMOOTH_SKEW = 0.02
STEPS_PER_PARCEL, MOST_STEPS = 16, 2**16


@dataclass(frozen=True, eq=False)
class Day:
    """What varies on the planned day. `shelf` is the volume that each shop really holds, `reserved` its other load.

    `parcels` and `volume` are each item's means, and may have a column for each of its flows: parcels of two sizes
    vary more than as many of their mean size. `uncertainty` is the standard deviation of a shop's factor, and
    `spread` that of a parcel's volume over its mean. All figures are those of the fullest of `days` such days.
    """

    parcels: Floats
    volume: Floats
    shelf: Floats
    reserved: Floats
    uncertainty: float
    spread: float
    days: float = 1.0

    @property
    def mean_parcel(self) -> float:
        """Zero where there are no parcels, or none with a volume."""
        return float(self.volume[self.parcels > 0].sum() / self.parcels.sum()) if self.parcels.any() else 0.0

    def streams(self, plan: Ints) -> tuple[Ints, Floats, Floats]:
        """The shop, the volume and the size of one parcel, for each flow and reserved space that has a volume."""
        counted, plan = self.parcels > 0, np.repeat(plan, self.parcels.shape[1] if self.parcels.ndim > 1 else 1)
        size = np.where(counted, self.volume / np.where(counted, self.parcels, 1), self.mean_parcel)
        shop, volume = np.append(plan, np.arange(len(self.shelf))), np.append(self.volume, self.reserved)
        size, kept = np.append(size, np.full(len(self.shelf), self.mean_parcel)), (shop != NONE) & (volume > 0)
        return shop[kept], volume[kept], size[kept]

    def poisson_cumulants(self, plan: Ints) -> tuple[Floats, Floats, Floats]:
        """Per shop, the first three cumulants of its volume if its rates were certain."""
        (shop, volume, size), variance = self.streams(plan), self.spread**2
        terms = volume, (1 + variance) * volume * size, (1 + variance) * (1 + 2 * variance) * volume * size**2
        mean, second, third = (np.bincount(shop, term, len(self.shelf)).astype(float) for term in terms)
        return mean, second, third


class Risk(NamedTuple):
    """Per shop: the chance of overflow, the expected volume without a place, and the shelf that SAFE_RISK needs."""

    chance: Floats
    excess: Floats
    safe_shelf: Floats


class TranslatedGamma(NamedTuple):
    shape: Floats
    scale: Floats
    shift: Floats

    @classmethod
    def of(cls, mean: Floats, second: Floats, third: Floats, uncertainty: float) -> "TranslatedGamma":
        """From the Poisson cumulants, with the uncertain factor mixed in."""
        doubt, least = uncertainty**2, 1e-12 * mean + 1e-30
        variance = np.maximum(second + doubt * mean**2, least**2)
        scale = np.maximum((third + 3 * doubt * mean * second + 2 * doubt**2 * mean**3) / (2 * variance), least)
        return cls(variance / scale**2, scale, mean - variance / scale)

    def highest_of(self, days: float) -> "TranslatedGamma":
        """The one with the three moments of the highest of so many independent days."""
        if days == 1:
            return self
        rise, variance, third = moments_of_highest(2 / np.sqrt(self.shape), days)
        scale, shape = self.deviation * third / (2 * variance), 4 * variance**3 / third**2
        return TranslatedGamma(shape, scale, self.mean + rise * self.deviation - shape * scale)

    @property
    def mean(self) -> Floats:
        return self.shift + self.shape * self.scale

    @property
    def deviation(self) -> Floats:
        return self.scale * np.sqrt(self.shape)

    @property
    def safe(self) -> Floats:
        """What is exceeded with the chance SAFE_RISK."""
        return self.shift + self.scale * gammainccinv(self.shape, SAFE_RISK)

    def beyond(self, shelf: Floats) -> tuple[Floats, Floats]:
        """The chance of more than `shelf`, and the expected excess."""
        room = (shelf - self.shift) / self.scale
        chance, weighted = (gammaincc(self.shape + more, np.maximum(room, 0)) for more in (0, 1))
        return chance, self.scale * np.maximum(self.shape * weighted - room * chance, 0)


@cache
def _unit_volumes(spread: float) -> tuple[Floats, Floats]:
    """A gamma distribution of mean 1 as the means of its slices, with their chances. The tail's slices are thinner."""
    if spread < 1e-3:
        return np.ones(1), np.ones(1)
    shape, edges = spread**-2, np.sin(np.linspace(0, np.pi / 2, 129))
    above = gammaincc(shape + 1, gammaincinv(shape, edges))
    return -np.diff(above) / np.diff(edges), np.diff(edges)


def _on_grid(day: Day, volume: Floats, size: Floats, shelf: float, reach: float) -> tuple[float, float, float]:
    """One shop's risk. The grid runs to `reach`, and a parcel of the mean size falls exactly on it."""
    count, (unit, odds) = volume / size, _unit_volumes(day.spread)
    step = volume.sum() / count.sum() / STEPS_PER_PARCEL
    step *= 2.0 ** np.clip(0, np.ceil(np.log2(reach / step / MOST_STEPS)), np.floor(np.log2(reach / step / 256)))
    steps = 2 ** int(np.ceil(np.log2(reach / step)))
    place, rate = np.minimum(np.outer(size / step, unit).round(9), steps).ravel(), np.outer(count, odds).ravel()
    below, part = place.astype(np.int64), place % 1
    rates = np.bincount(below, rate * (1 - part), steps + 2) + np.bincount(below + 1, rate * part, steps + 2)
    damping, doubt = np.exp(-12.0 * np.arange(steps) / steps), day.uncertainty**2  # Keeps the tail from wrapping round.
    missing = count.sum() - np.fft.rfft(rates[:steps] * damping)
    transform = np.exp(-np.log1p(doubt * missing) / doubt if doubt > 1e-8 else -missing)
    one_day = np.maximum.accumulate(np.cumsum(np.fft.irfft(transform, steps) / damping).clip(0, 1))
    at_most = one_day**day.days
    mean = volume.sum() + step * (one_day - at_most).sum()
    whole = int((shelf + TOLERANCE_M3) / step)
    if whole >= steps:
        excess = 0.0
    else:
        excess = mean - shelf + step * at_most[:whole].sum() + (shelf - whole * step) * at_most[whole]
    if len(unit) == 1:
        return 1 - at_most[min(whole, steps - 1)], excess, step * np.searchsorted(at_most, 1 - SAFE_RISK)
    nothing = np.exp(-np.log1p(doubt * count.sum()) / doubt if doubt > 1e-8 else -count.sum())
    edges, at_most = np.append(0, step * (np.arange(steps) + 0.5)), np.append(nothing**day.days, at_most)
    return 1 - np.interp(shelf, edges, at_most), excess, np.interp(1 - SAFE_RISK, at_most, edges)


def overflow_risk(day: Day, plan: Ints) -> Risk:
    """`plan` gives each item's shop, or NONE."""
    mean, second, third = day.poisson_cumulants(plan)
    gamma = TranslatedGamma.of(mean, second, third, day.uncertainty)
    fullest = gamma.highest_of(day.days)
    figures = np.where(mean > 0, (*fullest.beyond(day.shelf + TOLERANCE_M3), fullest.safe), 0.0)
    smooth = third <= (SMOOTH_SKEW if day.spread >= SMOOTH_SPREAD else ALWAYS_SMOOTH_SKEW) * second**1.5
    reach = fullest.mean + 10 * gamma.deviation + 10 * gamma.scale
    shop, volume, size = day.streams(plan)
    order = np.argsort(shop, kind="stable")
    start = np.searchsorted(shop[order], np.arange(len(mean) + 1))
    for lumpy in np.flatnonzero(~smooth):
        own = order[start[lumpy] : start[lumpy + 1]]
        figures[:, lumpy] = _on_grid(day, volume[own], size[own], day.shelf[lumpy], reach[lumpy])
    return Risk(*np.maximum(figures, 0.0))
