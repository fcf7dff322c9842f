"""The highest of several independent draws from a gamma distribution, by F to that power."""

from functools import cache, lru_cache

import numpy as np
from scipy.special import gammainccinv, log_ndtr, ndtr

from catchment.model.arrays import Floats

_SKEWS = np.geomspace(0.01, 100, 129)
_SCORES = np.linspace(-6, 8, 141)


@cache
def _quantiles() -> Floats:
    """Per skewness and normal score, the quantile of a gamma distribution with mean 0 and variance 1."""
    shape = 4 / _SKEWS[:, None] ** 2
    return (gammainccinv(shape, ndtr(-_SCORES)) - shape) / np.sqrt(shape)


@lru_cache(maxsize=8)
def _moments(draws: float) -> tuple[Floats, Floats, Floats]:
    density = np.exp((draws - 1) * log_ndtr(_SCORES) - _SCORES**2 / 2)
    density /= density.sum()
    mean = _quantiles() @ density
    centred = _quantiles() - mean[:, None]
    return mean, centred**2 @ density, centred**3 @ density


def moments_of_highest(skew: Floats, draws: float) -> tuple[Floats, Floats, Floats]:
    """Its mean, variance and third central moment, for draws of mean 0 and variance 1. `draws` may be a fraction."""
    mean, variance, third = (np.interp(skew, _SKEWS, moment) for moment in _moments(draws))
    return mean, variance, third
