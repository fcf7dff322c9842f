"""The memetic loop. `auto` and `classic` hand it different problems and operators.

Plans are ranked by overload and cost kept apart: the "unfitness" and "fitness" of Chu and Beasley (1997), "A genetic
algorithm for the generalised assignment problem".
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import Ints
from catchment.solver.clock import Clock
from catchment.solver.jit.threads import in_threads


@dataclass(frozen=True, eq=False)
class Individual:
    """A plan in the operators' own encoding. `overload` is the volume above the limits: exactly 0 if it fits."""

    genes: Ints
    overload: float
    cost: float

    @property
    def rank(self) -> tuple[float, float]:
        """Less is better: overload first, then cost."""
        return self.overload, self.cost


@dataclass(frozen=True)
class GenerationStats:
    """The costs of the plans that fit, in one generation."""

    seconds: float
    costs: tuple[float, ...]


class Operators(Protocol):
    """All but `select` and `survive` run in threads, each child with its own generator. Populations come best first."""

    def select(self, population: Sequence[Individual], rng: Generator) -> list[tuple[Individual, Individual]]:
        """The two parents of each child of the next generation."""

    def cross(self, first: Individual, second: Individual, rng: Generator) -> Ints: ...

    def mutate(self, genes: Ints, history: Sequence[Individual], rng: Generator) -> Ints:
        """`history` has the best plan so far after each generation."""

    def improve(self, genes: Ints, parent: Individual, rng: Generator) -> Individual:
        """Repair and local search."""

    def survive(self, population: Sequence[Individual], children: Sequence[Individual]) -> Sequence[Individual]: ...


StoppingRule = Callable[[Sequence[Individual]], bool]
"""Decides from the best plan so far after each generation."""


def stalled(generations: int, negligible: float = 0.0) -> StoppingRule:
    """Stop once this many generations together have gained no more than `negligible` in cost, and no overload."""

    def rule(history: Sequence[Individual]) -> bool:
        if len(history) <= generations:
            return False
        then, now = history[-1 - generations], history[-1]
        return now.overload >= then.overload and now.cost >= then.cost - negligible

    return rule


def reached(cost: float) -> StoppingRule:
    return lambda history: history[-1].overload == 0 and history[-1].cost <= cost


@dataclass(frozen=True, eq=False)
class Evolution:
    best: Individual
    statistics: tuple[GenerationStats, ...]


def evolve(
    starts: Sequence[Individual],
    operators: Operators,
    rules: Sequence[StoppingRule],
    rng: Generator,
    clock: Clock,
    bound: float | None = None,
) -> Evolution:
    """Breed until a rule or the clock says stop. The best plan ever seen comes back; `bound` is only reported."""
    population: Sequence[Individual] = starts
    history: list[Individual] = []
    statistics: list[GenerationStats] = []

    def breed(task: tuple[tuple[Individual, Individual], int]) -> Individual:
        (first, second), own = task[0], np.random.default_rng(task[1])
        if clock.ended():
            return first
        return operators.improve(operators.mutate(operators.cross(first, second, own), history, own), first, own)

    while True:
        population = sorted(population, key=lambda plan: plan.rank)
        best = min([*history[-1:], population[0]], key=lambda plan: plan.rank)
        history.append(best)
        statistics.append(GenerationStats(clock.seconds, tuple(plan.cost for plan in population if plan.overload == 0)))
        clock.tell("searching", None if best.overload else best.cost, bound, len(history) - 1)
        if clock.ended() or any(rule(history) for rule in rules):
            return Evolution(best, tuple(statistics))
        couples = operators.select(population, rng)
        seeds = rng.integers(2**63, size=len(couples)).tolist()
        population = operators.survive(population, in_threads(breed, zip(couples, seeds, strict=True)))
