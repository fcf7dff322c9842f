"""The choices that the thesis leaves to its user."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ClassicParams:
    """Each field is the setting of the same name, where its default and its range stand."""

    population_size: int
    memetic: bool
    selection: str
    rho: float
    tournament_size: int
    crossover: str
    max_cluster_size: int
    restarts: int
