"""Choosing shops: a city beside adding one shop at a time, and published instances beside spopt."""

import csv
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import catchment
from benchmarks.common import HAS_DATA, Row, as_json, region, timed
from benchmarks.spopt_child import run_spopt
from tests.support.checker import check
from tests.support.reference import DATA

CANDIDATES = 30
CITIES = {"generated town": (3, 10), **({"breda": (3, 10), "flevoland": (3,), "amsterdam": (3,)} if HAS_DATA else {})}
"""With the numbers of shops to sign. Adding one at a time takes about thirty solves for each shop."""
SMALL_POINTS, SMALL_S, LARGE_S = 1000, 30.0, 120.0


def with_candidates(given: catchment.Region, seed: int = 0) -> catchment.Region:
    """Each stands at a random postcode, and has the usable space of a random shop."""
    rng, shops, homes = np.random.default_rng(seed), given.retailers, given.postcodes
    for number, home in enumerate(rng.choice(len(homes), CANDIDATES, replace=False)):
        like = rng.integers(len(given.retailers))
        cells = {"capacity_m3": given.capacity_m3[like], "reserved_m3": shops.reserved_m3[like], "optional": True}
        shops = shops.extended(f"C{number}").changed(len(shops), {"x": homes.x[home], "y": homes.y[home], **cells})
    return replace(given, retailers=shops)


def _only(given: catchment.Region, chosen: list[int]) -> catchment.Region:
    shops = given.retailers
    return replace(given, retailers=replace(shops, closed=shops.optional & ~np.isin(np.arange(len(shops)), chosen)))


def _rank(report: catchment.Report) -> tuple[float, float]:
    summary = report.summary
    overflow = report.region.settings.overflow_cost_m * (summary.unplaced_parcels or 0.0) / summary.parcels
    return summary.overload_m3, summary.objective_m + overflow


def _one_at_a_time(given: catchment.Region, most: int) -> Iterator[tuple[float, float]]:
    """After each shop that is added: the cost, and the seconds so far. Every candidate is tried by a solve."""
    chosen: list[int] = []
    spent = 0.0
    for _ in range(most):
        ranks = {}
        for row in np.setdiff1d(np.flatnonzero(given.retailers.optional), chosen).tolist():
            report, seconds = timed(lambda row=row: catchment.solve(_only(given, [*chosen, row])))
            ranks[row], spent = _rank(report), spent + seconds
        chosen.append(min(ranks, key=ranks.__getitem__))
        yield ranks[chosen[-1]][1], spent


def _checked_choice(given: catchment.Region, **settings: Any) -> tuple[catchment.Report, float]:
    """With its CPU seconds. The independent checker recomputes the plan, with the other shops closed."""
    given = replace(given, settings=replace(given.settings, **settings))
    started = time.process_time()
    report = catchment.choose(given)
    cpu_s = time.process_time() - started
    assert report.choice
    check(as_json(_only(given, list(report.choice.chosen))), as_json(report))
    return report, cpu_s


def _seconds(wall_s: float, cpu_s: float) -> str:
    return f"{wall_s:.1f} ({cpu_s:.1f})"


def choosing() -> Iterator[Row]:
    for name, counts in CITIES.items():
        given = with_candidates(region(name, beta=1, style="practical"))
        added, (table, table_s) = list(_one_at_a_time(given, max(counts))), _checked_choice(given)
        for count in counts:
            report, cpu_s = _checked_choice(given, open_count=count)
            yield {
                "Region": name,
                f"Signed, of {CANDIDATES}": count,
                "Cost, m": f"{_rank(report)[1]:.1f}",
                "s (CPU)": _seconds(report.summary.seconds, cpu_s),
                "One at a time, m": f"{added[count - 1][0]:.1f}",
                "One at a time, s": f"{added[count - 1][1]:.0f}",
                "Every number, s (CPU)": _seconds(table.summary.seconds, table_s),
            }


def _instances() -> Iterator[tuple[dict[str, str], catchment.Region]]:
    """Every point is a candidate with the instance's one capacity."""
    with open(DATA / "published" / "values.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        body = as_json(catchment.read(DATA / "published" / row["instance"]))
        capacity, homes = body["retailers"][0]["capacity_m3"], body["postcodes"]
        shops = [
            {"retailer_id": home["postcode"], "x": home["x"], "y": home["y"], "capacity_m3": capacity, "optional": True}
            for home in homes
        ]
        limit_s = SMALL_S if len(homes) <= SMALL_POINTS else LARGE_S
        body = {"retailers": shops, "postcodes": homes}
        yield row, catchment.read(body, open_count=int(row["retailers"]), time_limit_s=limit_s)


def _above(total: float, row: dict[str, str]) -> str:
    return f"{round(100 * (total / float(row['total_distance']) - 1), 2) + 0.0:.2f}%"


def _beside_spopt(large: bool) -> Iterator[Row]:
    for row, given in _instances():
        homes, limit_s = given.postcodes, given.settings.time_limit_s
        if large != (len(homes) > SMALL_POINTS):
            continue
        report, cpu_s = _checked_choice(given)
        assert report.choice and report.choice.lower_bound_m is not None
        points = np.column_stack((homes.x, homes.y, homes.volume_m3.sum(axis=1)))
        peer = run_spopt(points, float(given.capacity_m3[0]), int(row["retailers"]), limit_s)
        yield {
            "Instance": row["instance"],
            "Points, shops": f"{row['postcodes']}, {row['retailers']}",
            "Published": row["total_distance"] + ("" if row["proven_optimal"] == "True" else " (best known)"),
            "Above it": _above(report.choice.cost_m * report.summary.parcels, row),
            "Bound": _above(report.choice.lower_bound_m * report.summary.parcels, row),
            "s (CPU)": _seconds(report.summary.seconds, cpu_s),
            "spopt": peer.outcome if peer.total is None else f"{_above(peer.total, row)}, {peer.outcome}",
            "spopt, s (CPU)": _seconds(peer.seconds, peer.cpu_s),
        }


def medians() -> Iterator[Row]:
    return _beside_spopt(large=False)


def large_medians() -> Iterator[Row]:
    return _beside_spopt(large=True)
