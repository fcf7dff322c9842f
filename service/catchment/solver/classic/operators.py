"""Selection, crossover and mutation (5.4.4 to 5.4.6), for the memetic loop. Genes are the plan itself."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import Floats, Ints
from catchment.solver.classic.distance_matrix import DistanceMatrix
from catchment.solver.classic.local_search import added_overload, improved
from catchment.solver.classic.params import ClassicParams
from catchment.solver.jit.kernel import kernel
from catchment.solver.memetic import Individual

FIRST_MUTATIONS = 4
LEAST_MUTATIONS = 2
BARREN_GENERATIONS = 2
"""After this many without a new best plan, there is one mutation fewer."""


def rank_probabilities(size: int, rho: float) -> Floats:
    """Table 2: the best rho × size plans, at least one, have ranks from that number down to 1. Chances go by rank."""
    ranks = np.maximum(max(round(rho * size), 1) - np.arange(size), 0)
    return ranks / ranks.sum()


def by_rank(size: int, rho: float, count: int, rng: Generator) -> Ints:
    """Places in a population that stands best first."""
    return rng.choice(size, count, p=rank_probabilities(size, rho))


def by_tournament(size: int, entrants: int, count: int, rng: Generator) -> Ints:
    """Each place is the best of so many different ones, drawn at random."""
    return np.array([rng.choice(size, min(entrants, size), replace=False).min() for _ in range(count)])


def uniform_crossover(first: Ints, second: Ints, rng: Generator) -> Ints:
    return np.where(rng.random(len(first)) < 0.5, first, second)


@kernel
def greedy_crossover(matrix: DistanceMatrix, first: Ints, second: Ints, items: Ints) -> Ints:
    """Item by item in this order, the parent's shop that adds least overload to the child, or else the nearer.

    `first` and `second` are the parents' plans, and `items` is a permutation of all items.
    """
    child, room = first.copy(), matrix.limit.copy()
    for item in items:
        one, other, volume = first[item], second[item], matrix.volume[item]
        worse = added_overload(room[one], volume) - added_overload(room[other], volume)
        if worse > 0 or (worse == 0 and matrix.metres[other, item] < matrix.metres[one, item]):
            child[item] = other
        room[child[item]] -= volume
    return child


def mutation_count(history: Sequence[Individual]) -> int:
    """`history` has the best plan so far after each generation. The count never rises again."""
    barren = sum(now.rank == then.rank for then, now in zip(history, history[BARREN_GENERATIONS:], strict=False))
    return max(FIRST_MUTATIONS - barren, LEAST_MUTATIONS)


def mutated(matrix: DistanceMatrix, plan: Ints, count: int, rng: Generator) -> Ints:
    """With this many items, of those that have a choice, at another allowed shop."""
    plan, free = plan.copy(), np.flatnonzero(matrix.options > 1)
    for item in rng.choice(free, min(count, len(free)), replace=False):
        allowed = matrix.ranking[item, : matrix.options[item]]
        plan[item] = allowed[allowed != plan[item]][rng.integers(len(allowed) - 1)]
    return plan


@dataclass(frozen=True, eq=False)
class ThesisOperators:
    matrix: DistanceMatrix
    params: ClassicParams

    def select(self, population: Sequence[Individual], rng: Generator) -> list[tuple[Individual, Individual]]:
        """Each couple has two children (algorithm 1)."""
        params, size = self.params, len(population)
        parents = params.population_size + params.population_size % 2
        if params.selection == "rank":
            places = by_rank(size, params.rho, parents, rng)
        else:
            places = by_tournament(size, params.tournament_size, parents, rng)
        return [(population[places[child]], population[places[child ^ 1]]) for child in range(params.population_size)]

    def cross(self, first: Individual, second: Individual, rng: Generator) -> Ints:
        if self.params.crossover == "uniform":
            return uniform_crossover(first.genes, second.genes, rng)
        return greedy_crossover(self.matrix, first.genes, second.genes, rng.permutation(len(first.genes)))

    def mutate(self, genes: Ints, history: Sequence[Individual], rng: Generator) -> Ints:
        return mutated(self.matrix, genes, mutation_count(history), rng)

    def improve(self, genes: Ints, parent: Individual, rng: Generator) -> Individual:
        return improved(self.matrix, genes, rng)

    def survive(self, population: Sequence[Individual], children: Sequence[Individual]) -> Sequence[Individual]:
        """No parent survives. The loop itself remembers the best plan."""
        return children
