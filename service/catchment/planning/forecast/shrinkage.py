"""Estimates for small groups, pulled toward their surroundings by as much as the data call for.

Both estimators are empirical Bayes: the spread between groups, less what chance alone would give, sets the weight.
"""

import numpy as np

from catchment.model.arrays import Floats, Ints


def shrunk_counts(counts: Floats, area: Ints) -> Floats:
    """Expected counts, where each is Poisson around a rate that varies within its area. Each area keeps its total.

    With area mean m and relative variance c of the rates, a count has the weight m·c / (m·c + 1). An area adds at most
    its size to the estimate of c, so one office with thousands of parcels does not settle it for the whole region.
    """
    size = np.bincount(area)
    mean = np.bincount(area, counts) / size
    useful = (size > 1) & (mean > 0)
    if not useful.any():
        return counts
    m, freedom = mean[useful], size[useful] - 1
    variance = np.bincount(area, (counts - mean[area]) ** 2)[useful] / freedom
    spread = max(np.average((variance - m) / m**2, weights=freedom * (m / (1 + m)) ** 2), 0.0)
    weight = mean * spread / (mean * spread + 1)
    return mean[area] + weight[area] * (counts - mean[area])


def _credible_offsets(residuals: Floats, group: Ints, groups: int) -> Floats:
    """Each group's mean residual, times Bühlmann's credibility n / (n + variance within / variance between)."""
    count = np.bincount(group, minlength=groups)
    mean = np.bincount(group, residuals, groups) / np.maximum(count, 1)
    seen = np.count_nonzero(count)
    if seen == len(residuals):
        return np.zeros(groups)
    within = ((residuals - mean[group]) ** 2).sum() / (len(residuals) - seen)
    between = (count @ mean**2 - seen * within) / len(residuals)
    if between <= 0:
        return np.zeros(groups)
    return mean * count * between / np.where(count > 0, count * between + within, 1.0)


def shrunk_means(values: Floats, member: Ints, area: Ints) -> Floats:
    """The mean value per member: an area is pulled toward the mean of all, and a member toward its area."""
    overall = values.mean()
    of_area = (overall + _credible_offsets(values - overall, area[member], area.max() + 1))[area]
    return of_area + _credible_offsets(values - of_area[member], member, len(area))
