"""Compile the kernels, or load them from disk, before any clock starts."""

import time
from functools import cache

import numpy as np

from catchment.model.progress import OnProgress, Progress
from catchment.solver.auto.method import solve_auto
from catchment.solver.clock import Clock
from catchment.solver.feasibility.annealing import annealed
from catchment.solver.feasibility.packing import pack
from catchment.solver.feasibility.shortage import Shelves
from catchment.solver.jit.kernel import when_compiling
from catchment.solver.location.method import exercise_location_kernels
from catchment.solver.overflow.risk import Day
from catchment.solver.practical.buffers import solve_buffered
from catchment.solver.practical.pieces import AreaMap
from catchment.solver.practical.whole_areas import whole_areas
from catchment.solver.problem import make_problem
from catchment.solver.proof.knapsack import best_pick, workspace


@cache
def _exercise_kernels() -> None:
    """A street with two shops, of which the nearer is too small."""
    x, shop_x, space = np.arange(9.0), np.array([3.0, 20.0]), np.array([3.0, 11.0])
    street = make_problem(x, 0 * x, parcels=1 + x, volume=1 + x**2 / 99, shop_x=shop_x, shop_y=0 * shop_x, limit=space)
    solution = solve_auto(street, Shelves(space, 0 * space), Clock())
    annealed(street, solution.plan, np.random.default_rng(0), Clock())
    best_pick(workspace(1), 0, 0.0, 0.0, 0.0)
    pack(street, np.zeros(9, np.int64), solution.price, np.random.default_rng(0), Clock())
    day = Day(street.parcels, street.volume, space, 0 * space, uncertainty=0.1, spread=1.0)
    weighing = solve_buffered(street, Shelves(space, 0 * space), day, 100.0, Clock())[1]
    whole_areas(street, weighing.curves, AreaMap.of(street), solution.plan, weighing.price, Clock())


def warm_up(progress: OnProgress | None = None, *, classic: bool = False, choosing: bool = False) -> None:
    """Quick once done. The first time on a machine it compiles, and says so through `progress`."""
    started = time.perf_counter()

    def tell() -> None:
        if progress:
            progress(Progress("compiling", time.perf_counter() - started))

    with when_compiling(tell):
        _exercise_kernels()
        if choosing:
            exercise_location_kernels()
        if classic:
            from catchment.planning.search.classic import warm_up_classic  # Only this method needs scikit-learn.

            warm_up_classic()
