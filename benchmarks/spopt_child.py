"""spopt's capacitated p-median, solved by HiGHS, in a process that is ended when it takes too much time or memory."""

import json
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import psutil

MOST_GB = 2.5
"""What Catchment may take."""
IMPORT_S, GRACE = 60.0, 4
"""Importing is not counted. A run is ended at so many times its limit, building the model included."""


@dataclass(frozen=True)
class Outcome:
    outcome: str
    total: float | None
    seconds: float
    cpu_s: float


def _solve(folder: Path, capacity: float, count: int, limit_s: float) -> None:
    """spopt has one weight for cost and capacity, so distances are divided by it. Each stage leaves a file."""
    import pulp
    from scipy.spatial.distance import cdist
    from spopt.locate import PMedian

    points = np.load(folder / "points.npy")
    (folder / "started").touch()
    metres, weights = cdist(points[:, :2], points[:, :2]), 1000 * points[:, 2]
    weights, capacities = np.maximum(weights, 1e-6), np.full(len(points), 1000 * capacity + 1e-4)
    model = PMedian.from_cost_matrix(metres / weights[:, None], weights, count, facility_capacities=capacities)
    (folder / "built").touch()
    with suppress(RuntimeError):  # What spopt raises without a plan.
        model.solve(pulp.HiGHS(msg=False, timeLimit=limit_s, gapRel=1e-6), results=False)
    shares = np.array([[variable.value() or 0.0 for variable in row] for row in model.cli_assgn_vars])
    plan = shares.argmax(axis=1)
    valid = (shares.max(axis=1) > 0.99).all() and len(set(plan)) <= count
    valid = valid and np.bincount(plan, weights).max() <= capacities[0] + 1e-3
    proven = model.problem.sol_status == pulp.LpSolutionOptimal
    total = float(metres[np.arange(len(plan)), plan].sum()) if valid else None
    outcome = "no plan in time" if not valid else "proven" if proven else "not proven"
    (folder / "part").write_text(json.dumps([outcome, total]))
    (folder / "part").rename(folder / "solved")


def _watch(child: psutil.Popen, folder: Path, limit_s: float) -> tuple[str, float, float]:
    """Until the child ends or has to be ended. Gives why, and its seconds and CPU seconds since its imports."""
    started, imported_s, cpu_s, why = time.perf_counter(), None, 0.0, ""
    while not why and not (folder / "solved").exists():
        time.sleep(0.1)
        if child.poll() is not None:
            why = "failed"
        with suppress(psutil.Error):
            cpu_s = sum(child.cpu_times()[:2])
            why = f"over {MOST_GB} GB" if child.memory_info().rss > MOST_GB * 1e9 else why
        if imported_s is None and (folder / "started").exists():
            started, imported_s = time.perf_counter(), cpu_s
        allowed = IMPORT_S if imported_s is None else GRACE * limit_s
        why = "out of time" if time.perf_counter() - started > allowed else why
    if imported_s is None:
        raise SystemExit("spopt did not start. Install it with: pip install -e '.[benchmark]'")
    return why, time.perf_counter() - started, cpu_s - imported_s


def run_spopt(points: np.ndarray, capacity: float, count: int, limit_s: float) -> Outcome:
    """`points` has a row of x, y and volume for each. HiGHS gets the whole limit, after the model is built."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.save(folder / "points.npy", points)
        command = [sys.executable, "-m", __name__, name, str(capacity), str(count), str(limit_s)]
        child = psutil.Popen(command, cwd=Path(__file__).parents[1])
        try:
            why, seconds, cpu_s = _watch(child, folder, limit_s)
        finally:
            with suppress(psutil.NoSuchProcess):
                child.kill()
            child.wait()
        if (folder / "solved").exists():
            outcome, total = json.loads((folder / "solved").read_text())
            return Outcome(outcome, total, seconds, cpu_s)
        return Outcome(f"{why} while {'solving' if (folder / 'built').exists() else 'building'}", None, seconds, cpu_s)


if __name__ == "__main__":
    _solve(Path(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4]))
