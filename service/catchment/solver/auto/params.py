"""The sizes that the search of `auto` works with. They follow from the problem, so users set none of them."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import Floats
from catchment.solver.problem import Problem

MANY_ITEMS, MANY_PRICED_SHOPS = 200_000, 800
CITY_PRICED_SHOPS = 128
DEAR_M = 2500
"""Where the space of a parcel is worth more trip than this, a wider beam gains more than a longer search."""


@dataclass(frozen=True)
class CoreParams:
    """How many alternatives to the LP's choice the core keeps."""

    shops_per_item: int = 8
    pairs_per_border: int = 16
    pairs_per_shop: int = 40

    def __post_init__(self) -> None:
        if self.shops_per_item < 2 or min(self.pairs_per_border, self.pairs_per_shop) < 1:
            raise ValueError("A core needs two shops per item, and a pair per border and per shop.")


def core_params_for(problem: Problem) -> CoreParams:
    """Coarse items may have to look further for room. Of very many small ones, few would keep a fifth shop."""
    if problem.coarse:
        return CoreParams(shops_per_item=16)
    return CoreParams(shops_per_item=4) if problem.items > MANY_ITEMS else CoreParams()


@dataclass(frozen=True)
class OperatorParams:
    """How much of a plan one crossover, mutation or repair touches."""

    shops_per_transplant: int = 12
    """Crossover copies one district for this many shops at which the parents differ."""
    transplanted_shops: int = 8
    shops_per_shift: int = 8
    """Mutation shifts one item for this many priced shops."""
    shops_per_perturbation: int = 25
    """Or it perturbs one district for this many."""
    perturbed_shops: int = 15
    perturbation_share: float = 0.65
    """Of the mutations, where the search has perturbation at all."""
    shops_per_recall: int = 0
    """If positive, mutation shifts no items, but sends one back to the LP's choice for this many priced shops."""
    start_repairs: int = 8
    child_repairs: int = 2

    def __post_init__(self) -> None:
        spacings = self.shops_per_transplant, self.shops_per_shift, self.shops_per_perturbation
        if min(*spacings, self.transplanted_shops, self.perturbed_shops) < 1 or not 0 <= self.perturbation_share <= 1:
            raise ValueError("Numbers of shops must be positive, and the share between 0 and 1.")


@dataclass(frozen=True)
class SearchParams:
    population: int = 4
    beam: int = 256
    """Subsets of moves tried per border: a power of two."""
    tree: int = 24
    """Shops settled at once."""
    start_sweeps: int = 2
    child_sweeps: int = 2
    crossover: bool = True
    mutation: bool = True
    perturbation: float = 0.0
    """How far mutation disturbs costs, in gaps per priced shop."""
    patience: int = 3
    negligible: float = 0.02
    """The search stalls once `patience` generations close no more than this share of the starts' gap to the LP."""
    operators: OperatorParams = OperatorParams()

    def __post_init__(self) -> None:
        if self.population < 1 or self.beam < 2 or self.beam & (self.beam - 1):
            raise ValueError("The population must be positive, and the beam a power of two.")

    def patient(self) -> "SearchParams":
        """For when there is time to spare."""
        return replace(
            self,
            population=6,
            beam=min(self.beam, 256),
            child_sweeps=3,
            perturbation=max(self.perturbation, 0.4),
            patience=max(self.patience, 8),
            negligible=0.003,
        )


def params_for(problem: Problem, price: Floats) -> SearchParams:
    """Small items need a wide beam to fill shops exactly. Coarse ones have few subsets, but many local optima.

    In a city, a few spots hold much of the gap: the search aims at them, and waits longer for its erratic gains.
    With very many priced shops, one generation is the sum of many trials, and a few long lines gain more than many
    short ones.
    """
    priced = max(int(np.count_nonzero(price)), 1)
    if problem.coarse:
        patience = int(np.clip(800 // priced, 4, 16))
        return SearchParams(
            population=8, beam=64, tree=12, child_sweeps=3, perturbation=2.0, patience=patience, negligible=0.005
        )
    if priced > MANY_PRICED_SHOPS:
        return SearchParams(population=2, start_sweeps=4, patience=1)
    if priced > CITY_PRICED_SHOPS:
        return SearchParams(patience=3)
    dear = price.sum() / priced * problem.volume.sum() > DEAR_M * problem.parcels.sum()
    return SearchParams(
        population=2,
        beam=1024 if dear else 512,
        child_sweeps=1,
        patience=int(np.clip(200 // priced, 4, 12) if dear else np.clip(400 // priced, 5, 12)),
        negligible=0.04,
        operators=OperatorParams(shops_per_transplant=20, shops_per_recall=25),
    )
