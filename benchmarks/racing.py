"""Catchment beside general solvers."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

import catchment
from benchmarks import plots
from benchmarks.common import CITIES, SEEDS, Row, region
from benchmarks.rivals import GAP, race
from catchment.planning.instance.arrays import prepare
from catchment.solver.clock import Clock
from catchment.solver.lp.pricing import cheapest_pairs
from catchment.solver.lp.relaxation import Relaxation, relax

SECONDS = 60.0
NEAREST, BY_PRICE = 20, 3
RIVALS = {
    "PuLP/CBC": ("cbc", False),
    "HiGHS": ("highs", False),
    "OR-Tools CP-SAT": ("cp_sat", False),
    "HiGHS, given our prices": ("highs", True),
}
"""Each gets the nearest shops of every postcode or, as a head start, the few cheapest at the LP's prices."""

Trace = list[tuple[float, float]]
"""Seconds, and percent above the LP bound."""


def _ours(name: str, seed: int) -> Trace:
    told: list[catchment.Progress] = []
    summary = catchment.solve(region(name, seed=seed), progress=told.append).summary
    points = [*((p.seconds, p.objective_m) for p in told if p.objective_m), (summary.seconds, summary.objective_m)]
    return [(seconds, 100 * (metres / summary.lp_bound_m - 1)) for seconds, metres in points]


def _theirs(name: str, rival: str, priced: bool) -> Trace:
    problem = prepare(region(name)).problem
    lp = relax(problem, Clock())
    assert isinstance(lp, Relaxation)
    pairs = cheapest_pairs(problem, lp.price * priced, BY_PRICE if priced else NEAREST)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.npz")
        np.savez(path, item=pairs.item, shop=pairs.shop, cost=pairs.value, volume=problem.volume, limit=problem.limit)
        return [(seconds, 100 * (cost / lp.bound - 1)) for seconds, cost in race(rival, path, SECONDS)]


def _verdict(traces: list[Trace]) -> str:
    """The last plan's gap, and when a plan first came within the target."""
    if not all(traces):
        return "no plan"
    gap = median(trace[-1][1] for trace in traces)
    reached = median(next((s for s, percent in trace if percent <= 100 * GAP), np.inf) for trace in traces)
    return f"{gap:.3f}%" + (f" ({reached:.2f} s)" if np.isfinite(reached) else "")


def rivals() -> Iterator[Row]:
    traces = {"Catchment": {name: [_ours(name, seed) for seed in SEEDS] for name in CITIES}}
    traces |= {label: {name: [_theirs(name, *rival)] for name in CITIES} for label, rival in RIVALS.items()}
    plots.gap_against_time(traces, 100 * GAP)
    for label, found in traces.items():
        yield {"Solver": label, **{name.capitalize(): _verdict(found[name]) for name in CITIES}}
