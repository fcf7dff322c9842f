"""Compile the kernels, or load them from disk, before any clock starts."""

import threading
import time

import numpy as np

from catchment.model.progress import OnProgress, Progress
from catchment.solver.auto import solve_auto
from catchment.solver.clock import Clock
from catchment.solver.compiled import when_compiling
from catchment.solver.packing import pack
from catchment.solver.problem import make_problem
from catchment.solver.shortage import Shelves

_warm = threading.Event()


def _exercise_kernels() -> None:
    """A street with two shops, of which the nearer is too small."""
    houses = np.arange(9.0)
    shelves = Shelves(np.array([2.5, 9.0]), np.zeros(2))
    street = make_problem(
        houses, 0 * houses, 1 + houses, 1 + houses**2 / 99, *np.array([[3, 20], [0, 0]]), shelves.space
    )
    street = street.with_limit(shelves.space * 1.2)
    solution = solve_auto(street, shelves, Clock())
    pack(street, np.zeros(9, np.int64), solution.price, np.random.default_rng(0), Clock())


def warm_up(progress: OnProgress | None = None) -> None:
    """Quick once done. The first time on a machine it compiles, and says so through `progress`."""
    if _warm.is_set():
        return
    started = time.perf_counter()

    def tell() -> None:
        if progress:
            progress(Progress("compiling", time.perf_counter() - started))

    with when_compiling(tell):
        _exercise_kernels()
    _warm.set()
