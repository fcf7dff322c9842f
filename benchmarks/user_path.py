"""Time and memory on the path that users take: reading, solving and writing, through the command and the service."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import catchment
from benchmarks import plots
from benchmarks.common import CITIES, TOWN, Row, as_json, median_seconds, peak_memory, region, timed
from benchmarks.towns import Shape, locations_around, town
from catchment.planning.instance.arrays import prepare
from tests.support.checker import check
from tests.support.problems import lp_value
from tests.support.processes import Service, running_service

AMSTERDAM = (121_000, 487_000, 16_711)
"""Its centre, and its number of postcodes."""


def _command(*arguments: object) -> float:
    """Runs it in a new process, and gives the GB that it took."""
    command = [sys.executable, "-m", "catchment", *map(str, arguments)]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdout=quiet, stderr=quiet) as process, peak_memory(process.pid) as gigabytes:
        if process.wait():
            raise RuntimeError(f"{command} ended with status {process.returncode}")
    return gigabytes()


def _post(service: Service, path: str, body: bytes) -> bytes:
    answer = service.post(path, data=body)
    answer.raise_for_status()
    return answer.content


def service() -> Iterator[Row]:
    """Medians of five requests to a warm service with one worker. Memory is that of all its processes."""
    with tempfile.TemporaryDirectory() as folder, running_service(Path(folder)) as running:
        for name in CITIES:
            row: Row = {"Region": name.capitalize()}
            with peak_memory(running.process.pid) as gigabytes:
                for label, form in {"JSON to JSON": "json", "Workbook to workbook": "xlsx"}.items():
                    request = (running, f"/solve?format={form}", catchment.render(region(name), form))
                    row[label] = f"{median_seconds(lambda request=request: _post(*request)):.2f} s"
            yield row | {"Memory": f"{gigabytes():.2f} GB"}


def command() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        source, problem = Path(folder, "town.xlsx"), prepare(region(TOWN)).problem
        source.write_bytes(catchment.render(region(TOWN)))
        runs = {
            "`catchment --help`": lambda: _command("--help"),
            f"`catchment solve` on {TOWN.capitalize()}'s workbook, new process": lambda: _command(
                "solve", source, "-o", source.with_stem("r")
            ),
            "The yardstick: `scipy.optimize.linprog` on its dense LP": lambda: lp_value(problem),
        }
        yield from ({"Run": label, "Median of five": f"{median_seconds(run):.2f} s"} for label, run in runs.items())


def growth() -> Iterator[Row]:
    """`catchment solve` in a new process, JSON to JSON, on ever wider circles around Amsterdam."""
    counts, curves = [], {"seconds": [], "GB": []}
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.json"), Path(folder, "out.json")
        for times in (1, 3, 10, 27):
            generated = town(locations_around(*AMSTERDAM[:2], times * AMSTERDAM[2]), Shape(spare=0.25))
            source.write_bytes(catchment.render(generated, "json"))
            gigabytes, seconds = timed(lambda: _command("solve", source, "-o", target, "--set", "time_limit_s=240"))
            summary = json.loads(target.read_bytes())["summary"]
            counts.append(len(generated.postcodes))
            curves["seconds"].append(seconds)
            curves["GB"].append(gigabytes)
            yield {
                "× Amsterdam": times,
                "Postcodes": counts[-1],
                "Shops": len(generated.retailers),
                "Proven gap": f"{summary['gap_percent']:.3f}%",
                "s": f"{seconds:.1f}",
                "GB": f"{gigabytes:.2f}",
            }
    plots.growth(counts, curves)


def country() -> Iterator[Row]:
    """Through the service, with time_limit_s=240. The rerun adopts the plan and closes every hundredth shop."""
    with tempfile.TemporaryDirectory() as folder, running_service(Path(folder)) as running:

        def measure(label: str, path: str, body: bytes) -> tuple[Row, str]:
            with peak_memory(running.process.pid) as gigabytes:
                answer, seconds = timed(lambda: running.post(path, data=body))
            answer.raise_for_status()
            row: Row = {"Request": label, "s": f"{seconds:.0f}", "GB": f"{gigabytes():.2f}"}
            return row, answer.headers["Content-Location"].partition("?")[0]

        def outcome(body: dict, address: str) -> str:
            result = running.get(address, params={"format": "json"}).json()
            figures, summary = check(body, result), result["summary"]
            return (
                f"{summary['objective_m']:.3f} m, {figures.above_lp_percent:.3f}% above the LP bound, "
                f"{result['status']}, {figures.moved} moved; "
                f"{summary['stopped_by']} after {summary['seconds']:.0f} s"
            )

        workbook = catchment.render(region("netherlands", time_limit_s=240))
        row, address = measure("Workbook to workbook", "/solve?format=xlsx", workbook)
        yield row | {"Outcome": outcome(as_json(region("netherlands")), address)}

        body = running.get(address, params={"format": "adopted"}).json()
        body["settings"]["move_penalty_m"] = 100
        for shop in body["retailers"][::100]:
            shop["closed"] = True
        row, address = measure("Rerun, JSON to JSON", "/solve", json.dumps(body).encode())
        yield row | {"Outcome": outcome(body, address)}

        row, address = measure("`/bounds` at PC6", "/bounds?levels=pc6", workbook)
        level = running.get(address).json()["levels"][0]
        yield row | {"Outcome": f"LP bound {level['lp_m']:.3f} m"}
