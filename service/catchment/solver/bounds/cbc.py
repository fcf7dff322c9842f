"""PuLP's CBC driver, with the process under our own clock.

PuLP's own call cannot be interrupted, leaves CBC running when its caller is killed, and splits paths at spaces. Here
CBC runs under `cbc_watchdog`, on one thread, in a folder of its own and with relative file names.
"""

import contextlib
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pulp

from catchment.solver.bounds import cbc_watchdog
from catchment.solver.clock import Clock

POLL_S = 0.05
OWN_LIMIT_SHARE = 0.95
"""CBC is asked to stop a little early, since it only reports its bound when it ends by itself."""
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class CbcFailed(Exception):
    """CBC would not start, crashed, or gave an answer that does not hold."""


def programs() -> list[str]:
    """`CATCHMENT_CBC`, or else the CBC that comes with PuLP and then one on the search path."""
    if chosen := os.environ.get("CATCHMENT_CBC"):
        return [os.path.abspath(shutil.which(chosen) or chosen)]
    return [os.path.abspath(path) for path in (pulp.PULP_CBC_CMD.pulp_cbc_path, shutil.which("cbc")) if path]


def _run(command: list[str], folder: Path, clock: Clock) -> bool:
    """Whether the command ended well. It is gone when this returns, also by an exception."""
    watched = [sys.executable, "-I", "-S", cbc_watchdog.__file__, str(folder), *command]
    with (folder / "log").open("wb") as log:
        process = subprocess.Popen(watched, stdin=subprocess.PIPE, stdout=log, stderr=log, creationflags=NO_WINDOW)
    try:
        while process.returncode is None and not clock.ended():
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(POLL_S)
    finally:
        process.communicate(b".")
    return process.returncode == 0 and (folder / "answer").exists()


class Cbc(pulp.COIN_CMD):
    """After a solve, `verdict` is the first line of CBC's answer, if it gave one, and `log` is what it printed.

    PuLP's status is not to be trusted: it says "Optimal" of runs that a limit stopped. Nor is CBC's own word that it
    finished, once its time was up: that verdict is dropped.
    """

    def __init__(self, clock: Clock, **options: Any) -> None:
        super().__init__(msg=False, **options)
        self.clock, self.verdict, self.log = clock, "", ""

    def actualSolve(self, lp: pulp.LpProblem, **unused: Any) -> int:
        try:
            with TemporaryDirectory(prefix="catchment-cbc-", ignore_cleanup_errors=True) as folder:
                return self._solve_in(Path(folder), lp)
        except (OSError, IndexError, ValueError) as error:  # No folder, no program, or an answer cut short.
            raise CbcFailed(str(error)) from error

    def _solve_in(self, folder: Path, lp: pulp.LpProblem) -> int:
        names = lp.writeMPS(str(folder / "model.mps"), rename=True)[:3]
        if self.optionsDict.get("warmStart"):
            self.writesol(folder / "start", lp, *names)
        own = self.clock.share(OWN_LIMIT_SHARE)
        for program in programs():
            if _run([program, *self._arguments(own.left_s)], folder, self.clock):
                break
            if self.clock.ended():
                return pulp.LpStatusNotSolved
        else:
            raise CbcFailed((folder / "log").read_text(errors="replace")[-500:])
        status, values, _, prices, _, found = self.readsol_MPS(folder / "answer", lp, *names)
        lp.assignVarsVals(values)
        lp.assignConsPi(prices)
        lp.assignStatus(status, found)
        verdict = (folder / "answer").read_text().partition("\n")[0]
        self.verdict = verdict if verdict.startswith("Stopped") or not own.ended() else ""
        self.log = (folder / "log").read_text(errors="replace")
        return status

    def _arguments(self, seconds: float) -> list[str]:
        options = [f"sec {min(seconds, 1e7) + 0.01:.2f}", *self.options, *self.getOptions()]
        options += ["mips start"] if self.optionsDict.get("warmStart") else []
        options += ["solve" if self.mip else "initialSolve", "printingOptions all", "solution answer"]
        return ["model.mps", *(word for option in options for word in f"-{option}".split())]
