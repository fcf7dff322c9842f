"""Kills a service, a worker and their processes at random moments, while runs, kept plans and surveys come in.

    python -m benchmarks.kills [--kills 50] [--minutes 30] [--seed 0] [--stores sqlite postgres]

All is on loopback, and it kills only what it started. The seed fixes victims and pauses; what they interrupt depends on
the machine. Exits 1 if anything that was accepted is lost, wrong or there twice, or if a temporary folder is left.
"""

import argparse
import random
import secrets
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from benchmarks.common import Row, markdown
from benchmarks.kills_clients import Clients
from tests.service.postgres import running_postgres
from tests.support.processes import Command, Service, until

VICTIMS = {"service": 7, "worker": 3, "solver": 7, "checker": 3}
"""With their weights. A solver is a process of the worker, and a checker one of the service."""
WHILE_STARTING = 0.15
LONGEST_PAUSE_S = 2.0
PATIENCE_S = 300


class Site:
    """A service that leaves solving to one worker. What has ended is started again, as a supervisor would."""

    def __init__(self, folder: Path, env: dict[str, str]) -> None:
        self._folder, self.temp = folder, folder / "temp"
        self.temp.mkdir()
        self._env = env | {"CATCHMENT_API_KEY": secrets.token_hex(16), "CATCHMENT_THREADS": "1"}
        self._env["TMPDIR"] = str(self.temp)
        self.service, self.worker = self._new_service(), self._new_worker()

    def mend(self) -> None:
        if self.worker.process.poll() is not None:
            self.worker = self._new_worker()
        if self.service.process.poll() is not None:
            self.service = self._new_service()
        if not self.service.url and "listening on" in self.service.output:
            self.service.url = self.service.says(r"listening on (\S+)\s")[1]

    def process(self, victim: str, *, ready: bool) -> psutil.Process | None:
        self.mend()
        command = self.service if victim in ("service", "checker") else self.worker
        if victim == "service":
            return psutil.Process(command.process.pid) if self.service.url or not ready else None
        warm = {line["pid"] for line in command.events("worker_ready")}
        with suppress(psutil.Error):
            for child in command.descendants():
                if "catchment.jobs.workers.main" in child.cmdline() and (child.pid in warm or not ready):
                    return psutil.Process(command.process.pid) if victim == "worker" else child
        time.sleep(0.3)  # listing processes is costly
        return None

    def kill(self, victim: str, process: psutil.Process) -> bool:
        """False if it had ended by itself."""
        if victim == "service":
            self.service.url = None  # its port is about to be anyone's
        try:
            process.kill()
        except psutil.NoSuchProcess:
            return False
        if victim in ("service", "worker"):
            getattr(self, victim).process.wait()
        return True

    def stop(self) -> None:
        self.service.url = None
        self.service.stop()
        self.worker.stop()

    def _new_service(self) -> Service:
        return Service(self._folder, "serve", "--port", "0", env=self._env | {"CATCHMENT_WORKERS": "0"})

    def _new_worker(self) -> Command:
        return Command(self._folder, "worker", env=self._env)


def strike(site: Site, draw: random.Random) -> str:
    (victim,) = draw.choices(list(VICTIMS), list(VICTIMS.values()))
    ready, pause_s = draw.random() > WHILE_STARTING, draw.uniform(0, LONGEST_PAUSE_S)
    while True:
        process = until(lambda: site.process(victim, ready=ready), f"a {victim}", PATIENCE_S)
        time.sleep(pause_s)
        if site.kill(victim, process):
            return victim


def trial(store: str, kills: int, minutes: float, seed: int) -> Row:
    draw, deadline = random.Random(f"{store} {seed}"), time.monotonic() + 60 * minutes
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="catchment-kills-")))
        env = {"CATCHMENT_DATABASE_URL": stack.enter_context(running_postgres()).url if store == "postgres" else ""}
        site = Site(folder, env)
        stack.callback(site.stop)
        site.worker.says("Ready")  # the first start may compile
        until(lambda: site.process("service", ready=True), "the service", PATIENCE_S)
        clients, struck = Clients(lambda: site.service), Counter[str]()
        with clients.working():
            for number in range(1, kills + 1):
                if time.monotonic() > deadline:
                    break
                struck[victim := strike(site, draw)] += 1
                print(f"{store}: kill {number}, the {victim}; accepted {clients.accepted()}", file=sys.stderr)
        until(lambda: site.process("solver", ready=True) and site.process("checker", ready=True), "all", PATIENCE_S)
        found = clients.audit(PATIENCE_S)
        site.stop()
        killed = {"Store": store, "Kills: " + ", ".join(VICTIMS): ", ".join(str(struck[name]) for name in VICTIMS)}
        return killed | found | {"Folders left": len(list(site.temp.iterdir()))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kills", type=int, default=50, help="for each store")
    parser.add_argument("--minutes", type=float, default=30, help="after which a store gets no more kills")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--stores", nargs="+", choices=["sqlite", "postgres"], default=["sqlite", "postgres"])
    options = parser.parse_args()
    rows = [trial(store, options.kills, options.minutes, options.seed) for store in options.stores]
    print(markdown(rows))
    sys.exit(any(row["Lost or wrong"] or row["Folders left"] for row in rows))


if __name__ == "__main__":
    main()
