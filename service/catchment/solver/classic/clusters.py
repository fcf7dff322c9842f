"""From a plan by area to one by postcode: cluster the shops (5.5), and solve each cluster again (5.6)."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from sklearn.cluster import KMeans

from catchment.model.arrays import Floats, Ints
from catchment.solver.classic.construction import lp_heuristic
from catchment.solver.classic.distance_matrix import make_matrix
from catchment.solver.clock import Clock
from catchment.solver.lp.relaxation import Relaxation, relax
from catchment.solver.problem import Problem


def _spot_labels(spots: Floats, shops: Ints, most: int, rng: Generator, clock: Clock) -> Ints:
    """The first k-means clustering in which no cluster of several spots has too many shops."""
    for k in range(-(-np.minimum(shops, most).sum() // most), len(spots)):
        if clock.overdue():
            break
        means = KMeans(k, init="random", n_init=1, random_state=int(rng.integers(2**32)))
        labels = means.fit_predict(spots, sample_weight=shops)
        if ((np.bincount(labels, shops) <= most) | (np.bincount(labels) == 1)).all():
            return labels
    return np.arange(len(spots))


def cluster_shops(x: Floats, y: Floats, most: int, rng: Generator, clock: Clock) -> list[Ints]:
    """Algorithm 2, from the first k that could do. No k parts shops on one spot, so too many there are dealt out."""
    spots, spot, shops = np.unique(np.column_stack((x, y)), axis=0, return_inverse=True, return_counts=True)
    labels = _spot_labels(spots, shops, most, rng, clock)[spot.ravel()]
    clusters = (np.flatnonzero(labels == label) for label in dict.fromkeys(labels.tolist()))
    return [part for cluster in clusters for part in np.array_split(cluster, -(-len(cluster) // most))]


def cluster_problems(problem: Problem, plan: Ints, clusters: list[Ints]) -> Iterator[tuple[Ints, Ints, Problem]]:
    """The items, the shops and the problem of each cluster in which something can move."""
    for shops in clusters:
        items = np.flatnonzero(np.isin(plan, shops))
        if len(items) and len(shops) > 1:
            yield items, shops, problem.take(items).among(shops)


def best_of_three(cluster: Problem, plan: Ints, rng: Generator, clock: Clock) -> Ints:
    """Algorithm 4 with the plan as it came for its third candidate, the only one that is sure to fit."""
    relaxation = relax(cluster, clock)
    if not isinstance(relaxation, Relaxation):
        return plan
    best = lp_heuristic(make_matrix(cluster), relaxation.shares, rng, plan).genes
    return best if cluster.fits(best) else plan


def refined(problem: Problem, plan: Ints, clusters: list[Ints], rng: Generator, clock: Clock) -> Ints:
    """No item leaves its cluster, so the plan keeps fitting and gets no longer."""
    better = plan.copy()
    for items, shops, cluster in cluster_problems(problem, plan, clusters):
        if not clock.overdue():
            better[items] = shops[best_of_three(cluster, np.searchsorted(shops, plan[items]), rng, clock)]
    return better
