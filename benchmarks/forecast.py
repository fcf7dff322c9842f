"""Demand from history: `python -m benchmarks.forecast` with `speed`, `backtest`, `real` or `towns`.

Only `real` has real scans. The others simulate them, for generated towns.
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

from benchmarks import common, safe_shelves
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


def _scored(outcomes):
    found = safe_shelves.scores(outcomes)
    return {
        "Cases": found["cases"],
        "Peak above the forecast": f"{found['over expected']:.0%}",
        "Peak above the safe shelf": f"{found['over safe']:.1%}",
        "Safe shelf over mean peak": f"{found['size']:.2f}",
    }


@main.command()
def real():
    """How often a safe shelf would have overflowed at a real pick-up point."""
    if not safe_shelves.PICKUP_POINT.exists():
        raise click.ClickException("no reference data: set CATCHMENT_REFERENCE_DIR to the folder that holds data/")
    rows = []
    for known, horizon in ((True, 1), (False, 1), (True, 4)):
        outcomes = list(safe_shelves.pickup_point(known, horizon))
        for year in (2017, 2018, "all"):
            case = {"Totals": "known" if known else "flat", "Weeks ahead": horizon, "Year": year}
            rows.append(case | _scored([each for each in outcomes if year in (each.year, "all")]))
    print(common.markdown(rows))


@main.command()
@click.option("--seeds", default=20, show_default=True, help="The city gets a quarter of them.")
def towns(seeds):
    """The same for every shop of simulated towns, and its stated risk against what happened at its own capacity."""
    example, city = example_region(), common.region("generated city")
    cases = [(example, seeds, *case) for case in ((1, False, 0), (1, False, 0.2), (6, False, 0), (6, True, 0.1))]
    rows = []
    for town, runs, horizon, season, waver in (*cases, (city, max(seeds // 4, 1), 2, False, 0.1)):
        outcomes = [
            each for seed in range(runs) for each in safe_shelves.simulated_town(town, seed, horizon, season, waver)
        ]
        found, weeks = safe_shelves.scores(outcomes), f"{horizon}, with a peak" if season else horizon
        risks = {"Stated risk": f"{found['stated']:.1%}", "Ran out": f"{found['over shelf']:.1%}"}
        rows.append(
            {"Shops": len(town.retailers), "Weeks ahead": weeks, "Waver": f"{waver:.0%}"} | _scored(outcomes) | risks
        )
    print(common.markdown(rows))


if __name__ == "__main__":
    main()
