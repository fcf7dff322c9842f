"""The operators of `auto`. A plan's quality is a sum over districts, so they recombine plans district by district.

Taking the better parent in each independent component is partition crossover: Whitley, Hains and Howe (2009),
"Tunneling between optima: partition crossover for the traveling salesman problem".
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import Floats, Ints
from catchment.solver.auto.core import Core
from catchment.solver.auto.params import SearchParams
from catchment.solver.auto.sweeps import sweep, transplant
from catchment.solver.clock import Clock
from catchment.solver.lp.pricing import reduced_costs
from catchment.solver.lp.relaxation import Relaxation
from catchment.solver.memetic import Individual
from catchment.solver.plan_difference import independent_moves

RECALL_TREE = 10
ROOTS_PER_CALL = 1024
"""The clock is read between calls."""


def _seed(rng: Generator) -> int:
    return int(rng.integers(2**32))


@dataclass(frozen=True, eq=False)
class DistrictOperators:
    core: Core
    guide: Relaxation
    params: SearchParams
    clock: Clock

    def _room(self, genes: Ints) -> Floats:
        graph = self.core.graph
        return graph.limit - np.bincount(graph.shop[genes], graph.volume, len(graph.limit))

    def rate(self, genes: Ints) -> Individual:
        overload = np.maximum(-self._room(genes), 0).sum()
        return Individual(genes, float(overload), float(self.core.graph.cost[genes].sum()) + self.core.other_cost)

    def _sweep(self, genes: Ints, roots: Ints, most: int, rng: Generator, noise: float = 1.0) -> None:
        """The sweep that makes a first plan, without noise, goes on in the clock's grace."""
        room, roots = self._room(genes), rng.permutation(roots)
        parts = [roots] if most >= len(room) else np.array_split(roots, 1 + len(roots) // ROOTS_PER_CALL)
        for part in parts:
            if not (self.clock.ended() if noise else self.clock.overdue()):
                sweep(self.core.graph, genes, room, part, most, noise, self.params.beam, _seed(rng))

    def _repair(self, genes: Ints, rng: Generator, rounds: int) -> None:
        """Settle ever larger trees around the shops that are over their limit."""
        for attempt in range(rounds):
            overloaded = np.flatnonzero(self._room(genes) < 0)
            if not len(overloaded):
                return
            self._sweep(genes, overloaded, self.params.tree * (1 + attempt), rng)

    def _along_forest(self, rng: Generator) -> Ints:
        genes, shops = self.core.genes(self.guide.rounded()), np.arange(len(self.guide.price))
        self._sweep(genes, shops, len(shops), rng, noise=0.0)
        return genes

    def room_after_rounding(self) -> Floats:
        """Per shop, before any repair."""
        return self._room(self._along_forest(np.random.default_rng(0)))

    def rounded(self, rng: Generator) -> Ints:
        """The LP's plan, with split items settled along the LP's own forest."""
        return self.repaired(self._along_forest(rng), rng)

    def repaired(self, genes: Ints, rng: Generator) -> Ints:
        self._repair(genes, rng, self.params.operators.start_repairs)
        return genes

    def locally_improved(self, genes: Ints, rng: Generator) -> Individual:
        genes = genes.copy()
        for _ in range(self.params.start_sweeps):
            self._sweep(genes, np.arange(len(self.core.graph.limit)), self.params.tree, rng)
        return self.rate(genes)

    def merge(self, base: Individual, other: Individual) -> Individual:
        """The best of both: `base`, with each independent component of `other` that is better."""
        graph, items = self.core.graph, np.flatnonzero(base.genes != other.genes)
        old, new = base.genes[items], other.genes[items]
        change = graph.cost[new] - graph.cost[old]
        parts = independent_moves(graph.shop[old], graph.shop[new], graph.volume[items], change, self._room(base.genes))
        better = np.where(parts.overload == 0, parts.cost < 0, parts.overload < 0)[parts.of_move]
        genes = base.genes.copy()
        genes[items[better]] = new[better]
        return self.rate(genes)

    def select(self, population: Sequence[Individual], rng: Generator) -> list[tuple[Individual, Individual]]:
        """Each plan has one child, with the winner of a tournament of two among the others."""
        size = len(population)
        winners = rng.integers(max(size - 1, 1), size=(size, 2)).min(axis=1)
        return [(population[own], population[(w + (w >= own)) % size]) for own, w in enumerate(winners)]

    def cross(self, first: Individual, second: Individual, rng: Generator) -> Ints:
        """Take the second parent's components that are better, and a few of its districts whether they are or not."""
        if not self.params.crossover:
            return first.genes.copy()
        graph, genes = self.core.graph, self.merge(first, second).genes
        differing = np.unique(graph.shop[genes[genes != second.genes]])
        sizes = self.params.operators
        roots = rng.permutation(differing)[: 1 + len(differing) // sizes.shops_per_transplant]
        transplant(graph, genes, second.genes, self._room(genes), roots, sizes.transplanted_shops, _seed(rng))
        return genes

    @cached_property
    def _odds(self) -> Floats:
        """How readily mutation picks each pair: those near a tie at a priced shop, far more than others."""
        graph, pairs = self.core.graph, self.core.pairs
        reduced = reduced_costs(pairs, graph.volume, graph.price)
        priced = np.bincount(pairs.item, graph.price[pairs.shop] > 0, len(graph.volume))[pairs.item] > 0
        ranks = np.argsort(np.argsort(reduced, kind="stable"), kind="stable") - len(graph.volume)
        return np.where(ranks >= 0, (priced + 1e-3) / (1 + np.abs(ranks) / (4 * self._priced_shops)) ** 2, 0.0)

    @property
    def _priced_shops(self) -> int:
        return max(int(np.count_nonzero(self.core.graph.price)), 1)

    def _perturb(self, genes: Ints, gap: float, rng: Generator) -> None:
        """Settle a few districts at perturbed costs. That leads to another plan that fits, some way off."""
        graph, spread = self.core.graph, self.params.perturbation * rng.random() * max(gap, 0.0) / self._priced_shops
        perturbed = graph._replace(cost=graph.cost + rng.normal(0.0, spread, len(graph.cost)))
        sizes = self.params.operators
        roots = rng.permutation(np.flatnonzero(graph.price))[: 1 + self._priced_shops // sizes.shops_per_perturbation]
        sweep(perturbed, genes, self._room(genes), roots, sizes.perturbed_shops, 1.0, self.params.beam, _seed(rng))

    def _shift_items(self, genes: Ints, rng: Generator) -> None:
        pairs, odds = self.core.pairs, self._odds
        count = 1 + self._priced_shops // self.params.operators.shops_per_shift
        drawn = rng.choice(len(odds), count, p=odds / odds.sum())
        items = np.searchsorted(pairs.start, drawn, side="right") - 1
        other = pairs.start[items] + (drawn - pairs.start[items] + 1) % pairs.sizes[items]
        genes[items] = np.where(genes[items] == drawn, other, drawn)

    @cached_property
    def _reduced(self) -> Floats:
        return reduced_costs(self.core.pairs, self.core.graph.volume, self.core.graph.price)

    def _recall_items(self, genes: Ints, rng: Generator) -> None:
        """Send a few of the items that cost most over the LP's choice back there, and settle trees around them."""
        graph, sizes, paid = self.core.graph, self.params.operators, self._reduced[genes]
        if not paid.any():
            return
        odds = paid / paid.sum()
        items = np.unique(rng.choice(len(genes), 1 + self._priced_shops // sizes.shops_per_recall, p=odds))
        cost, genes[items] = graph.cost.copy(), self.core.pairs.least(self._reduced)[items]
        cost[genes[items]] -= 10 * paid.max()
        roots = graph.shop[genes[items]]
        sweep(
            graph._replace(cost=cost), genes, self._room(genes), roots, RECALL_TREE, 1.0, self.params.beam, _seed(rng)
        )

    def mutate(self, genes: Ints, history: Sequence[Individual], rng: Generator) -> Ints:
        """Shift a few items across a border, fit or not, or recall a few, or else perturb a few districts."""
        if self.params.mutation and len(genes):
            if self.params.perturbation and rng.random() < self.params.operators.perturbation_share:
                self._perturb(genes, history[-1].cost - self.guide.bound, rng)
            elif self.params.operators.shops_per_recall:
                self._recall_items(genes, rng)
            else:
                self._shift_items(genes, rng)
        return genes

    def improve(self, genes: Ints, parent: Individual, rng: Generator) -> Individual:
        """Settle trees around what changed. Where a component ends up worse than the parent's, that one returns."""
        shop, changed = self.core.graph.shop, genes != parent.genes
        touched = np.union1d(shop[genes[changed]], shop[parent.genes[changed]])
        for _ in range(self.params.child_sweeps):
            self._sweep(genes, touched, self.params.tree, rng)
        self._repair(genes, rng, self.params.operators.child_repairs)
        return self.merge(parent, self.rate(genes))

    def survive(self, population: Sequence[Individual], children: Sequence[Individual]) -> Sequence[Individual]:
        """A child is never worse than its first parent and replaces only that one, which keeps the lines apart."""
        return children
