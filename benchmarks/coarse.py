"""Input as PC5 or PC4 areas, of which a shop holds only a few."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median

import numpy as np

import catchment
from benchmarks.common import Row, checked, region
from benchmarks.towns import Shape, locations_around, locations_of, merged, town

TOWNS = ("Delft", "Zwolle", "Breda", "Tilburg", "Almere", "Groningen", "Utrecht")
CENTRE = 155_000, 463_000


def _as_areas(name: str, characters: int) -> catchment.Region:
    whole = region(name)
    own = whole.postcodes
    return replace(whole, postcodes=merged(np.array(own.codes), own.x, own.y, own.parcels, own.volume_m3, characters))


def _towns(shape: Shape) -> list[catchment.Region]:
    return [town(locations_of(place), shape, seed) for seed, place in enumerate(TOWNS)]


def _gaps(label: str, regions: list[catchment.Region]) -> Row:
    summaries = [checked(catchment.solve(each)).summary for each in regions]
    gaps = [summary.gap_percent or 0 for summary in summaries]
    return {
        "Input": label,
        "Runs": len(regions),
        "Proven gap, median": f"{median(gaps):.2f}%",
        "Worst": f"{max(gaps):.2f}%",
        "Most s": f"{max(summary.seconds for summary in summaries):.1f}",
    }


def large_areas() -> Iterator[Row]:
    """Towns as PC4, by both methods."""
    for spare in (0.02, 0.1, 0.3):
        towns = _towns(Shape(characters=4, spare=spare))
        reports = [checked(catchment.solve(each)) for each in towns]
        rivals = [catchment.solve(replace(each, settings=replace(each.settings, method="classic"))) for each in towns]
        ratios = [
            own.summary.objective_m / rival.summary.objective_m for own, rival in zip(reports, rivals, strict=True)
        ]
        short = [report for report in reports if report.summary.overloaded_retailers]
        yield {
            "Spare space": f"{spare:.0%}",
            "Towns": len(towns),
            "Overloaded": len(short),
            "Proven least": sum(any("as small as possible" in w.message for w in each.warnings) for each in short),
            "Trips over classic's, worst": f"{max(ratios):.3f}",
            "Proven gap, worst": f"{max(report.summary.gap_percent or 0 for report in reports):.3f}%",
            "Most s": f"{max(report.summary.seconds for report in reports):.1f}",
        }


def pc5_towns() -> Iterator[Row]:
    yield _gaps("Breda, Flevoland and Amsterdam", [_as_areas(name, 5) for name in ("breda", "flevoland", "amsterdam")])
    for spare in (0.15, 0.05, 0.01):
        yield _gaps(f"Generated demand, {spare:.0%} spare", _towns(Shape(characters=5, spare=spare)))


def pc4_country() -> Iterator[Row]:
    yield _gaps("The country", [_as_areas("netherlands", 4)])
    for spare in (0.6, 0.3):
        drawn = town(locations_around(*CENTRE, 450_000), Shape(characters=4, spare=spare))
        yield _gaps(f"Generated demand, {spare:.0%} spare", [drawn])
