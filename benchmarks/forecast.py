"""Demand from history: `python -m benchmarks.forecast speed` and `python -m benchmarks.forecast backtest`.

All scans are simulated, for the generated example town.
"""

import csv
import subprocess
import sys
import tempfile
import time
from dataclasses import astuple, replace
from pathlib import Path

import click
import numpy as np
import psutil

from benchmarks.backtest import backtest as errors_of
from catchment.example import example_region
from catchment.outputs import render
from catchment.outputs.columnar import plain
from catchment.outputs.sheets.history import scan_columns, week_columns
from catchment.planning.forecast.simulation import exported, national_weeks, simulate

PAST_WEEKS = 52


@click.group(help=__doc__)
def main():
    pass


def _write_history(folder, count):
    """A year of the example town, made as much busier as `count` scans take."""
    town, weeks = example_region(), national_weeks("2025-11-03", PAST_WEEKS + 8)

    def year(level):
        return exported(simulate(town, replace(weeks, parcels=weeks.parcels * level)), weeks.monday[PAST_WEEKS])

    scans = year(1.02 * count / len(year(1)))
    for name, table in (("scans", scan_columns(scans)), ("weeks", week_columns(weeks))):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([list(table), *zip(*map(plain, table.values()), strict=True)])
    (folder / "town.json").write_bytes(render(town, "json").content)
    return len(scans)


@main.command()
@click.option("--scans", default=1_000_000, show_default=True)
def speed(scans):
    """Time and memory of the command, from CSV files to a workbook."""
    with tempfile.TemporaryDirectory() as folder:
        count = _write_history(Path(folder), scans)
        command = [sys.executable, "-m", "catchment", "forecast", "scans.csv", "weeks.csv"]
        command += ["--region", "town.json", "-o", "forecast.xlsx"]
        started, peak, cpu = time.perf_counter(), 0, 0.0
        process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            peak, cpu = max(peak, process.memory_info().rss), sum(process.cpu_times()[:2])
            time.sleep(0.02)
    if process.returncode:
        raise click.ClickException("the forecast failed")
    print(f"{count} scans: {time.perf_counter() - started:.1f} s ({cpu:.1f} s of CPU), {peak / 2**30:.2f} GB")


@main.command()
@click.option("--seeds", default=5, show_default=True)
def backtest(seeds):
    """Errors in volume at the fullest moment, as a share of the true volume, averaged over the seeds."""
    town = example_region()
    print("| History | Method | Region | Per shop | Per postcode |\n|---|---|---|---|---|")
    for weeks in (4, 8, 26):
        runs = [errors_of(town, weeks, seed, futures=40) for seed in range(seeds)]
        for method in runs[0]:
            total, per_shop, per_postcode = np.mean([astuple(run[method]) for run in runs], axis=0)
            print(f"| {weeks} weeks | {method} | {total:+z.1%} | {per_shop:.1%} | {per_postcode:.1%} |")


if __name__ == "__main__":
    main()
