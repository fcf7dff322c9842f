"""Real `catchment serve` and `catchment worker` processes for tests, each service on a free port."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import requests

PATIENCE_S = 600
"""The first start compiles the solver, perhaps on a busy machine."""


def until(condition, what, seconds=PATIENCE_S):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


def is_running(process):
    """An orphan that has ended stays a zombie where nothing collects it, as in some containers."""
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Command:
    """A running `catchment` command. Its data is in `folder`/data, so the next one on that folder finds its jobs."""

    def __init__(self, folder, *arguments, env=None):
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        one_solver = {"CATCHMENT_WORKERS": "1", "CATCHMENT_SPARE_WORKERS": "0"}
        self.env = {"CATCHMENT_DATA_DIR": str(folder / "data"), **one_solver, **(env or {})}
        self._out, self._err = (folder / f"{arguments[0]}-{time.time_ns()}.{kind}" for kind in ("out", "err"))
        with self._out.open("wb") as out, self._err.open("wb") as err:
            command = [sys.executable, "-m", "catchment", *arguments]
            self.process = subprocess.Popen(command, stdout=out, stderr=err, env=os.environ | self.env)

    @property
    def output(self):
        return self._out.read_text(encoding="utf-8")

    @property
    def log(self):
        return self._err.read_text(encoding="utf-8")

    def events(self, name):
        lines = [json.loads(line) for line in self.log.split("\n")[:-1] if line.startswith("{")]
        return [line for line in lines if line["event"] == name]

    def says(self, pattern):
        def look():
            assert self.process.poll() is None, f"the command ended:\n{self.output}{self.log}"
            return re.search(pattern, self.output)

        return until(look, pattern)

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def stop(self):
        """An orderly shutdown. Gives the exit status."""
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()


class Service(Command):
    """Requests carry the service's key, unless they set their own Authorization header (None for none)."""

    url = None

    def request(self, method, path, headers=None, timeout=PATIENCE_S, **options):
        key = self.env.get("CATCHMENT_API_KEY")
        headers = ({"Authorization": f"Bearer {key}"} if key else {}) | (headers or {})
        with requests.Session() as session:
            session.trust_env = False
            return session.request(method, self.url + path, headers=headers, timeout=timeout, **options)

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, **options):
        return self.request("POST", path, **options)

    def delete(self, path, **options):
        return self.request("DELETE", path, **options)

    def submit(self, path, headers=None, **options):
        """Start a job, and give its id."""
        response = self.post(path, headers={"Prefer": "respond-async", **(headers or {})}, **options)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id, wait=0):
        response = self.get(f"/jobs/{job_id}", params={"wait": wait})
        assert response.status_code == 200, response.text
        return response.json()

    def wait(self, job_id):
        """The job, once it has ended."""
        return until(lambda: (job := self.job(job_id, wait=5))["finished_at"] and job, f"job {job_id}")


@contextmanager
def running_service(folder, env=None, *, port=0, ready=True):
    """Without `ready`, it is handed over as soon as it listens."""
    service = Service(folder, "serve", "--port", str(port), env=env)
    try:
        service.url = service.says(r"listening on (\S+)\s")[1]
        if ready:
            service.says("Ready")
        yield service
    finally:
        service.stop()


@contextmanager
def running_worker(folder, env=None):
    worker = Command(folder, "worker", env=env)
    try:
        worker.says("Ready")
        yield worker
    finally:
        worker.stop()
