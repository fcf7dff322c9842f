"""CBC by itself: its models against brute force, its answers checked, and its process ended."""

import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace

import numpy as np
import psutil
import pytest

from catchment.planning.bounds.run import bounds
from catchment.solver.bounds.cbc import programs
from catchment.solver.bounds.integer import QUICK, branch
from catchment.solver.bounds.linear import confirm_lp
from catchment.solver.clock import Clock
from catchment.solver.lp.infeasibility import Bottleneck
from catchment.solver.lp.relaxation import relax
from catchment.solver.lp.tightening import tighten
from tests.support.problems import cost_matrix, lp_value, optimum, random_problem, solved
from tests.support.processes import is_running, until
from tests.support.reference import ROOT
from tests.support.regions_with_rules import region_of, village

needs_scripts = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins for CBC are POSIX scripts")


def branched(problem, start=None, budget=QUICK, clock=None):
    tight, guide = tighten(problem, relax(problem, Clock()), Clock())
    return None if isinstance(guide, Bottleneck) else branch(tight, guide, start, guide.bound, budget, clock or Clock())


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Makes a Python script the CBC program."""

    def install(source):
        (tmp_path / "cbc.py").write_text(source)
        (tmp_path / "cbc").write_text(f'#!/bin/sh\nexec "{sys.executable}" -S "{tmp_path / "cbc.py"}" "$@"\n')
        (tmp_path / "cbc").chmod(0o755)
        monkeypatch.setenv("CATCHMENT_CBC", str(tmp_path / "cbc"))

    return install


@pytest.mark.parametrize("seed", range(24))
def test_cbc_finds_and_proves_the_brute_force_optimum(seed):
    problem = random_problem(seed, 9, 3, spare=(0.02, 0.15)[seed % 2], rules=seed % 3 == 0)
    best = optimum(cost_matrix(problem), problem.volume, problem.limit)
    found = None if isinstance(relax(problem, Clock()), Bottleneck) else branched(problem)
    if best == np.inf:
        assert found is None or (found.finish.plan, found.finish.bound) == (None, np.inf)
    else:
        assert found.solver == "CBC"
        assert problem.cost(found.finish.plan) == pytest.approx(best)
        assert best * (1 - 1e-6) <= found.finish.bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_holds_however_few_pairs_and_nodes_cbc_gets(seed):
    problem = random_problem(seed, 10, 3, spare=0.08)
    best = optimum(cost_matrix(problem), problem.volume, problem.limit)
    budget = replace(QUICK, pairs=2 + seed % 4, work=1)
    found = branched(problem, budget=budget)
    assert lp_value(problem) * (1 - 1e-6) <= found.finish.bound <= best * (1 + 1e-9)
    assert found.finish.plan is None or problem.fits(found.finish.plan)

    start = solved(problem).plan
    found = branched(problem, start, budget)
    assert lp_value(problem) * (1 - 1e-6) <= found.finish.bound <= best * (1 + 1e-9)
    assert problem.fits(found.finish.plan)
    assert best * (1 - 1e-9) <= problem.cost(found.finish.plan) <= problem.cost(start)


def test_spaces_in_the_temporary_path_do_no_harm_and_nothing_is_left(tmp_path, monkeypatch):
    folder = tmp_path / "Jan de Vries é"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    problem = random_problem(1, 12, 3)
    assert confirm_lp(problem, relax(problem, Clock()), Clock()) == ("CBC", False)
    assert branched(problem, solved(problem).plan).solver == "CBC"
    assert not list(folder.iterdir())


def _figures(result):
    return [(level.lp_m, level.integer.bound_m, level.integer.best_m) for level in result.levels]


def _check_that_highs_takes_over(break_cbc):
    region = region_of(village(5, areas=5, spare=0.1), levels=["pc6"])
    with_cbc = bounds(region)
    break_cbc()
    without = bounds(region)
    assert [(run.levels[0].lp_solver, run.levels[0].integer.solver) for run in (with_cbc, without)] == [
        ("CBC", "CBC"),
        ("HiGHS", "HiGHS"),
    ]
    assert [warning.code for warning in without.warnings] == ["cbc_unavailable"]
    assert _figures(without)[0] == pytest.approx(_figures(with_cbc)[0])


def test_highs_takes_over_from_a_missing_cbc(tmp_path, monkeypatch):
    _check_that_highs_takes_over(lambda: monkeypatch.setenv("CATCHMENT_CBC", str(tmp_path / "absent")))


FALSE_CLAIM = """
print("Objective value: 9e9")
open("answer", "w").write("Optimal - objective value 9e9")
"""


@needs_scripts
@pytest.mark.parametrize("source", ["import os; os._exit(139)", "open('answer', 'w')", FALSE_CLAIM])
def test_highs_takes_over_from_a_crash_or_a_false_answer(stand_in, source):
    _check_that_highs_takes_over(lambda: stand_in(source))


@needs_scripts
def test_a_false_claim_that_nothing_fits_is_not_believed(stand_in):
    problem = random_problem(1, 9, 3)
    stand_in("open('answer', 'w').write('Infeasible - objective value 0')")
    best = optimum(cost_matrix(problem), problem.volume, problem.limit)
    assert problem.cost(branched(problem).finish.plan) == pytest.approx(best)


LATE = """
import os, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    open({started!r}, "w")
    time.sleep(120)
finally:
    print("Objective value: 9e9", flush=True)
    open("answer", "w").write("Optimal - objective value 9e9")
    os._exit(0)
"""


@needs_scripts
def test_a_run_that_was_cut_short_proves_nothing_whatever_it_says(stand_in, tmp_path):
    stand_in(LATE.format(started=str(tmp_path / "started")))
    problem, clock = random_problem(1, 9, 3), Clock(stop=(tmp_path / "started").exists)
    assert branched(problem, budget=replace(QUICK, seconds=np.inf), clock=clock).finish.bound == -np.inf


DEAF = """
import os, signal, time
signal.signal(signal.SIGINT, signal.SIG_IGN)
os.symlink(str(os.getpid()), {pid!r})
time.sleep(120)
"""


def _gone(pid):
    with suppress(psutil.NoSuchProcess):
        return not is_running(psutil.Process(pid))
    return True


@needs_scripts
def test_a_cbc_that_ignores_its_limit_is_killed_when_the_clock_ends(stand_in, tmp_path):
    pid = tmp_path / "pid"
    stand_in(DEAF.format(pid=str(pid)))
    found = branched(random_problem(1, 9, 3), budget=replace(QUICK, seconds=np.inf), clock=Clock(stop=pid.is_symlink))
    assert (found.solver, found.finish.bound) == ("CBC", -np.inf)
    assert _gone(int(pid.readlink().name))


CALLER = """
import pulp
from catchment.solver.bounds.cbc import Cbc
from catchment.solver.clock import Clock
lp = pulp.LpProblem("any")
lp += lp.add_variable("x", 0)
lp.solve(Cbc(Clock()))
"""


@needs_scripts
def test_cbc_and_its_folder_go_when_its_caller_is_killed(stand_in, tmp_path, monkeypatch):
    pid, scratch = tmp_path / "pid", tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    stand_in(DEAF.format(pid=str(pid)))
    with subprocess.Popen([sys.executable, "-c", CALLER], cwd=ROOT) as caller:
        try:
            until(pid.is_symlink, "CBC to start")
        finally:
            caller.kill()
    until(lambda: _gone(int(pid.readlink().name)) and not list(scratch.iterdir()), "CBC and its folder to go")


@needs_scripts
def test_a_cbc_on_the_search_path_is_the_second_choice(stand_in, tmp_path, monkeypatch):
    stand_in("")
    monkeypatch.delenv("CATCHMENT_CBC")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "pulp" in programs()[0] and programs()[1:] == [str(tmp_path / "cbc")]
