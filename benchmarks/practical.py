"""The practical style: its cost on played days, its areas, its steadiness and its time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import catchment
from benchmarks.common import CITIES, SEEDS, Row, as_json, checked, median_seconds, region
from tests.support.simulation import simulate

DAYS, FEWER_DAYS = 40_000, 4000
FORECAST_ERROR = 0.25
WAYS = {
    "Shortest": {"demand_uncertainty": 0.1},
    "Practical, not tidied": {"style": "practical", "tidy_areas": False},
    "Practical": {"style": "practical"},
}


def real_day() -> Iterator[Row]:
    for name in CITIES:
        for way, settings in WAYS.items():
            given = region(name, beta=1, **settings)
            report = checked(catchment.solve(given))
            chances, cost = simulate(as_json(given), as_json(report), DAYS if way == "Practical" else FEWER_DAYS)
            summary = report.summary
            expected = summary.average_distance_m + 20_000 * summary.unplaced_parcels / summary.parcels
            yield {
                "Region": name,
                "Style": way,
                "Expected cost, m": f"{expected:,.0f}",
                "Played cost, m": f"{cost:,.0f}",
                "Trip, m": f"{report.summary.average_distance_m:,.0f}",
                "Without a place": f"{report.summary.unplaced_parcels:.0f}",
                "Risk off by, points": f"{100 * np.abs(chances - report.loads.overflow_risk).max():.1f}"
                * (way == "Practical"),
                "Cut off": f"{report.summary.cut_off_share:.2%}",
                "Longest detour, m": f"{report.summary.longest_detour_m:,.0f}",
                "Overload, m³": f"{report.summary.overload_m3:.2f}",
                "s": f"{median_seconds(lambda given=given: catchment.solve(given), 3):.2f}",
            }


def _forecast_again(adopted: catchment.Region, seed: int) -> catchment.Region:
    homes = adopted.postcodes
    factor = np.random.default_rng(seed).gamma(FORECAST_ERROR**-2, FORECAST_ERROR**2, (len(homes), 1))
    return replace(
        adopted, postcodes=replace(homes, parcels=factor * homes.parcels, volume_m3=factor * homes.volume_m3)
    )


def steadiness() -> Iterator[Row]:
    for name in CITIES:
        first = catchment.solve(region(name, beta=1, style="practical"))
        adopted, sizes = catchment.adopt(first), first.loads.postcodes
        fresh = [catchment.solve(_forecast_again(adopted, seed)).summary for seed in SEEDS]
        ratios = []
        for shop in np.argsort(sizes, kind="stable")[len(sizes) // 2 - 2 :][:5]:
            closed = replace(adopted, retailers=replace(adopted.retailers, closed=np.arange(len(sizes)) == shop))
            ratios.append(catchment.solve(closed).summary.moved_postcodes / sizes[shop])
        yield {
            "Region": name,
            "Fresh forecast moves, worst": f"{max(each.moved_postcodes for each in fresh) / sizes.sum():.1%}",
            "From scratch": f"{max(each.scratch_moved_postcodes for each in fresh) / sizes.sum():.1%}",
            "Moves per postcode of the median shop": f"{ratios[2]:.2f}",
            "Worst of the middle five": f"{max(ratios):.2f}",
        }
