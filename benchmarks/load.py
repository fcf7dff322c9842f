"""Many clients solve one town at once, through a real service on loopback: Breda, or else a generated one.

    python -m benchmarks.load [--solves 200] [--clients 20] [--workers 1 2]

Each request has a shop with a name of its own, so that a mixed-up answer shows, and each plan is recomputed by the
independent checker. Exits 1 if an answer is lost or wrong, if /health is slow, or if memory grows.
"""

import argparse
import http.client
import json
import multiprocessing
import statistics
import sys
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import numpy as np
import psutil

from benchmarks.common import TOWN, as_json, region
from tests.support.checker import FalseClaim, check
from tests.support.processes import Service, running_service

HEALTH_P99_MS = 100
GROWTH = 0.05
"""The share by which memory at the end may exceed that at the half."""


def probe_health(url: str, finished: threading.Event) -> list[float]:
    """Milliseconds per answer. It runs in a process of its own, so that the clients' threads do not delay it."""
    taken = []
    while not finished.is_set():
        started = time.perf_counter()
        with closing(http.client.HTTPConnection(url.removeprefix("http://"), timeout=60)) as connection:
            connection.request("GET", "/health")
            healthy = connection.getresponse().status == 200
        taken.append(1000 * (time.perf_counter() - started) if healthy else float("inf"))
        time.sleep(0.05)
    return taken


def memory_mb(service: Service) -> float:
    total = 0
    for process in (psutil.Process(service.process.pid), *service.descendants()):
        with suppress(psutil.NoSuchProcess):
            total += process.memory_info().rss
    return total / 2**20


def marked(body: dict, number: int) -> dict:
    first, *others = body["retailers"]
    return body | {"retailers": [first | {"retailer_id": f"request-{number}"}, *others]}


def is_right(body: dict, answer: bytes) -> bool:
    with suppress(FalseClaim, KeyError, ValueError):
        return bool(check(body, json.loads(answer)))
    return False


def measure(body: dict, solves: int, clients: int, workers: int, folder: Path) -> dict[str, float]:
    requests = [json.dumps(marked(body, number)).encode() for number in range(solves)]
    memory: list[float] = []
    context = multiprocessing.get_context("spawn")
    with (
        running_service(folder, {"CATCHMENT_WORKERS": str(workers)}) as service,
        context.Manager() as manager,
        ProcessPoolExecutor(1, context) as prober,
        ThreadPoolExecutor(clients) as senders,
    ):

        def solve(request: bytes) -> bytes:
            answer = service.post("/solve", data=request).content
            memory.append(memory_mb(service))
            return answer

        finished = manager.Event()
        prober.submit(int).result()  # Its process must be up before the first request.
        health = prober.submit(probe_health, service.url, finished)
        started = time.perf_counter()
        try:
            answers = list(senders.map(solve, requests))
        finally:
            seconds = time.perf_counter() - started
            finished.set()
        health_ms = health.result()
        alone = time.perf_counter()
        result = service.post("/solve", data=requests[0])
        beside_solver_s = time.perf_counter() - alone - result.json()["summary"]["seconds"]
    tenth = max(solves // 10, 1)
    return {
        "workers": workers,
        "right": sum(is_right(marked(body, number), answer) for number, answer in enumerate(answers)),
        "solves/s": solves / seconds,
        "health p50 ms": statistics.median(health_ms),
        "health p99 ms": float(np.percentile(health_ms, 99, method="higher")),
        "MB at half": statistics.median(memory[: solves // 2][-tenth:]),
        "MB at end": statistics.median(memory[-tenth:]),
        "s beside solver": beside_solver_s,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--solves", type=int, default=200)
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2])
    options = parser.parse_args()
    body = as_json(region(TOWN))
    rows = []
    for workers in options.workers:
        with tempfile.TemporaryDirectory() as folder:
            rows.append(measure(body, options.solves, options.clients, workers, Path(folder)))
    print(f"| {' | '.join(rows[0])} |\n|{'---|' * len(rows[0])}")
    for row in rows:
        print(f"| {' | '.join(f'{round(value, 2):g}' for value in row.values())} |")
    held = [
        row["right"] == options.solves
        and row["health p99 ms"] < HEALTH_P99_MS
        and row["MB at end"] <= (1 + GROWTH) * row["MB at half"]
        for row in rows
    ]
    sys.exit(0 if all(held) else 1)


if __name__ == "__main__":
    main()
