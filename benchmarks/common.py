"""What the parts of the suite share."""

import json
import statistics
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import psutil

import catchment
from tests.support.checker import check
from tests.support.generated_city import generated_city
from tests.support.reference import DATA

HAS_DATA = DATA.is_dir()
GENERATED = {"generated city": 1.0, "generated town": 0.2}
"""Their sizes, as a share of Amsterdam's."""
CITIES = ("generated city", *(("breda", "flevoland", "amsterdam") if HAS_DATA else ()))
TOWN = "breda" if HAS_DATA else "generated town"
"""For the parts that need one small region."""
SEEDS = range(5)

Row = dict[str, object]
Value = TypeVar("Value")


def region(name: str, **settings: Any) -> catchment.Region:
    source = generated_city(size=GENERATED[name]) if name in GENERATED else DATA / "regions" / name
    return catchment.read(source, **settings)


def as_json(part: catchment.Region | catchment.Report) -> dict[str, Any]:
    return json.loads(catchment.render(part, "json"))


def timed(work: Callable[[], Value]) -> tuple[Value, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def median_seconds(work: Callable[[], object], runs: int = 5) -> float:
    return statistics.median(timed(work)[1] for _ in range(runs))


def above_lp(report: catchment.Report, metres: float | None = None) -> float:
    """In percent."""
    return 100 * ((report.summary.objective_m if metres is None else metres) / report.summary.lp_bound_m - 1)


def checked(report: catchment.Report) -> catchment.Report:
    """The report, once the independent checker has recomputed it."""
    check(as_json(report.region), as_json(report))
    return report


@contextmanager
def peak_memory(pid: int) -> Iterator[Callable[[], float]]:
    """Gives the most GB that a process and its descendants held together, sampled every 50 ms."""
    root, done, samples = psutil.Process(pid), threading.Event(), [0]

    def watch() -> None:
        members = [root]
        while not done.wait(0.05):
            with suppress(psutil.Error):
                if len(samples) % 20 == 1:  # Listing all processes is slow enough to disturb the timing.
                    members = [root, *root.children(recursive=True)]
                samples.append(sum(member.memory_info().rss for member in members if member.is_running()))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield lambda: max(samples) / 1e9
    finally:
        done.set()
        watcher.join()


def markdown(rows: list[Row]) -> str:
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
