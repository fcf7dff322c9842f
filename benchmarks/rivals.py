"""General solvers on the textbook model, each in a process of its own that prints `seconds metres` per better plan.

Every rival gets the same pairs, the same gap and the same time. Its clock starts once its model is built.
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np
import psutil

GAP = 5e-4
OVERRUN_S = 20
"""Allowed for building the model and for overrunning the limit, before the process is killed."""

Model = dict[str, np.ndarray]
Found = Callable[[float, float], None]


def _groups(key: np.ndarray) -> list[np.ndarray]:
    order = np.argsort(key, kind="stable")
    return [order[a:b] for a, b in pairwise(np.searchsorted(key[order], np.arange(key.max() + 2)))]


def highs(model: Model, seconds: float, found: Found) -> None:
    import highspy

    item, shop, items = model["item"], model["shop"], len(model["volume"])
    solver, columns = highspy.Highs(), len(item)
    for name, value in {"output_flag": False, "time_limit": seconds, "mip_rel_gap": GAP}.items():
        solver.setOptionValue(name, value)
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = columns, items + len(model["limit"])
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = model["cost"], np.zeros(columns), np.ones(columns)
    lp.row_lower_, lp.row_upper_ = np.r_[np.ones(items), 0 * model["limit"]], np.r_[np.ones(items), model["limit"]]
    lp.a_matrix_.start_, lp.a_matrix_.index_ = np.arange(0, 2 * columns + 1, 2), np.c_[item, items + shop].ravel()
    lp.a_matrix_.value_ = np.c_[np.ones(columns), model["volume"][item]].ravel()
    lp.integrality_ = [highspy.HighsVarType.kInteger] * columns
    solver.passModel(lp)
    start = time.perf_counter()
    solver.cbMipImprovingSolution += lambda e: found(time.perf_counter() - start, e.data_out.objective_function_value)
    solver.run()


def cbc(model: Model, seconds: float, found: Found) -> None:
    """Only its last plan is known, and only if it stops by itself."""
    import pulp

    problem = pulp.LpProblem()
    chosen = [problem.add_variable(f"x{pair}", cat="Binary") for pair in range(len(model["item"]))]
    volume = model["volume"][model["item"]]
    problem += pulp.LpAffineExpression(zip(chosen, model["cost"].tolist(), strict=True))
    for pairs in _groups(model["item"]):
        problem += pulp.lpSum(chosen[pair] for pair in pairs) == 1
    for pairs, limit in zip(_groups(model["shop"]), model["limit"], strict=False):
        problem += pulp.LpAffineExpression((chosen[pair], volume[pair]) for pair in pairs) <= limit
    start = time.perf_counter()
    problem.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=seconds, gapRel=GAP))
    taken = np.array([variable.value() or 0 for variable in chosen]) > 0.999
    loads = np.bincount(model["shop"][taken], volume[taken], len(model["limit"]))
    if taken.sum() == len(model["volume"]) and (loads <= model["limit"] + 1e-6).all():
        found(time.perf_counter() - start, model["cost"][taken].sum())


def cp_sat(model: Model, seconds: float, found: Found) -> None:
    """OR-Tools, on both cores. The test regions' volumes are whole in units of 0.00001 m³."""
    from ortools.sat.python import cp_model

    problem, volume = cp_model.CpModel(), np.rint(1e5 * model["volume"][model["item"]]).astype(int)
    chosen = np.array([problem.new_bool_var("") for _ in model["item"]])
    for pairs in _groups(model["item"]):
        problem.add_exactly_one(chosen[pairs].tolist())
    for pairs, limit in zip(_groups(model["shop"]), model["limit"], strict=False):
        load = cp_model.LinearExpr.weighted_sum(chosen[pairs].tolist(), volume[pairs].tolist())
        problem.add(load <= int(1e5 * limit + 0.01))
    problem.minimize(
        cp_model.LinearExpr.weighted_sum(chosen.tolist(), np.rint(100 * model["cost"]).astype(int).tolist())
    )

    class Watcher(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found(self.wall_time, self.objective_value / 100)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.relative_gap_limit = seconds, GAP
    solver.parameters.num_workers = 2
    solver.solve(problem, Watcher())


def race(rival: str, model_file: Path, seconds: float) -> list[tuple[float, float]]:
    """The time and the total cost of each plan that a rival finds."""
    command = [sys.executable, "-m", "benchmarks.rivals", rival, str(model_file), str(seconds)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            output = process.communicate(timeout=seconds + OVERRUN_S)[0]
            if process.returncode:
                raise RuntimeError(f"{rival} failed with status {process.returncode}")
        except subprocess.TimeoutExpired:
            for member in [*psutil.Process(process.pid).children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
            output = process.communicate()[0]
    return [tuple(json.loads(line)) for line in output.splitlines()]


if __name__ == "__main__":
    solve = {"highs": highs, "cbc": cbc, "cp_sat": cp_sat}[sys.argv[1]]
    solve(dict(np.load(sys.argv[2])), float(sys.argv[3]), lambda *point: print(json.dumps(point), flush=True))
