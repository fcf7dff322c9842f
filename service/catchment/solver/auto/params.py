"""The sizes that the search of `auto` works with. They follow from the problem, so users set none of them."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import Floats
from catchment.solver.problem import Problem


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

    def __post_init__(self) -> None:
        if self.population < 1 or self.beam < 2 or self.beam & (self.beam - 1):
            raise ValueError("The population must be positive, and the beam a power of two.")

    def patient(self) -> "SearchParams":
        """For when there is time to spare."""
        return replace(
            self,
            population=6,
            child_sweeps=3,
            perturbation=max(self.perturbation, 0.4),
            patience=max(self.patience, 8),
            negligible=0.003,
        )


def params_for(problem: Problem, price: Floats) -> SearchParams:
    """Fine items need a wide beam to fill shops to the brim. Coarse ones have few subsets, but many local optima.

    With few priced shops a generation is cheap and its gain erratic, so the search waits longer.
    """
    priced = max(int(np.count_nonzero(price)), 1)
    if problem.coarse:
        patience = int(np.clip(800 // priced, 4, 16))
        return SearchParams(
            population=8, beam=64, tree=12, child_sweeps=3, perturbation=2.0, patience=patience, negligible=0.005
        )
    return SearchParams(patience=int(np.clip(240 // priced, 3, 10)))
