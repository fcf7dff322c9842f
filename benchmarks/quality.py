"""How good the plans are, and what each stage adds."""

import csv
from collections.abc import Iterator
from dataclasses import replace
from statistics import mean, median

import numpy as np

import catchment
from benchmarks.common import CITIES, HAS_DATA, SEEDS, TOWN, Row, above_lp, checked, region, timed
from benchmarks.towns import Shape, locations_of, town
from catchment.planning.instance.arrays import prepare
from catchment.solver.auto.method import solve_auto
from catchment.solver.auto.params import params_for
from catchment.solver.auto.search import set_up
from catchment.solver.clock import Clock
from tests.support.reference import DATA

PLACES = ("Tilburg", "Groningen", "Rotterdam") if HAS_DATA else ("Generated city",)
SHAPES = {
    "Ordinary, 15% spare": Shape(),
    "1% spare": Shape(spare=0.01),
    "10% short": Shape(spare=-0.1),
    "Very uneven shops": Shape(uneven=1.3),
    "Identical volumes, 3% spare": Shape(identical=True, spare=0.03),
    "Split flows": Shape(split=True),
    "Trips of at most 1500 m": Shape(longest_m=1500),
    "PC5 input": Shape(characters=5),
    "PC5 input, 1% spare": Shape(characters=5, spare=0.01),
    "PC4 input, 60% spare": Shape(characters=4, spare=0.6),
}


def stages() -> Iterator[Row]:
    """Percent above the LP bound, and seconds, as stages are added or an operator is taken away. Means over seeds."""
    variants = {
        "Rounding alone": {"start_sweeps": 0, "patience": 0},
        "With local search (the starts)": {"patience": 0},
        "With the generations": {},
        "Generations without crossover": {"crossover": False},
        "Generations without mutation": {"mutation": False},
    }
    instances = {name: prepare(region(name)) for name in CITIES}
    instances[f"{PLACES[-1]}, PC5"] = prepare(town(locations_of(PLACES[-1]), Shape(characters=5)))
    for label, changes in variants.items():
        row: Row = {"Stage": label}
        for name, instance in instances.items():
            gaps, seconds = [], []
            params = replace(params_for(instance.problem, set_up(instance.problem, Clock()).guide.price), **changes)
            for seed in SEEDS:
                clock = Clock()
                found = solve_auto(instance.problem, instance.shelves, clock, seed=seed, params=params, proof=False)
                gaps.append(100 * (instance.problem.cost(found.plan) / found.lp_bound - 1))
                seconds.append(clock.seconds)
            row[name[0].upper() + name[1:]] = f"{mean(gaps):.4f}%, {mean(seconds):.2f} s"
        yield row


def thorough() -> Iterator[Row]:
    for name in CITIES:
        summary = checked(catchment.solve(region(name, effort="thorough"))).summary
        figures = {"Plan": summary.objective_m, "LP bound": summary.lp_bound_m, "Lower bound": summary.lower_bound_m}
        metres = {key: f"{value:.3f} m" for key, value in figures.items()}
        yield {
            "Region": name.capitalize(),
            **metres,
            "Proven gap": f"{summary.gap_percent:.4f}%",
            "s": f"{summary.seconds:.1f}",
        }


def published() -> Iterator[Row]:
    with open(DATA / "published" / "values.csv", encoding="utf-8") as file:
        values = {row["instance"]: float(row["total_distance"]) for row in csv.DictReader(file)}
    for name, value in values.items():
        reports = [checked(catchment.solve(catchment.read(DATA / "published" / name, seed=seed))) for seed in SEEDS]
        worst = max(report.summary.objective_m * report.summary.parcels for report in reports)
        yield {
            "Instance": name,
            "Published": f"{value:.2f}",
            "Worst of five": f"{worst:.2f}",
            "Largest proven gap": f"{max(report.summary.gap_percent or 0 for report in reports):.4f}%",
            "Most s": f"{max(report.summary.seconds for report in reports):.1f}",
        }


def shapes() -> Iterator[Row]:
    """The worst of the places. A shortage is false if it is reported and not proven."""
    for label, shape in SHAPES.items():
        towns = [town(locations_of(place), shape) for place in PLACES]
        summaries = [checked(catchment.solve(found)).summary for found in towns]
        hurried = replace(towns[-1], settings=replace(towns[-1].settings, time_limit_s=1.0, effort="thorough"))
        short = [summary for summary in summaries if summary.overloaded_retailers]
        yield {
            "Shape": label,
            "Proven gap": f"{max(summary.gap_percent or 0 for summary in summaries):.3f}%",
            "s": f"{max(summary.seconds for summary in summaries):.1f}",
            "Shortages, proven": sum(summary.shortage_proven for summary in short),
            "Unproven": sum(not summary.shortage_proven for summary in short),
            "s with a limit of 1 s": f"{timed(lambda hurried=hurried: catchment.solve(hurried))[1]:.2f}",
        }


def reruns() -> Iterator[Row]:
    """A town's plan is adopted, and then its shop with the median load closes."""
    first = catchment.solve(region(TOWN))
    adopted, shop = catchment.adopt(first), np.argsort(first.loads.load_m3)[len(first.loads.load_m3) // 2]
    closed = replace(adopted, retailers=replace(adopted.retailers, closed=np.arange(len(adopted.retailers)) == shop))
    for penalty in (0, 25, 100, 250, 500, 1000, 10_000):
        summary = checked(
            catchment.solve(replace(closed, settings=replace(closed.settings, move_penalty_m=penalty)))
        ).summary
        yield {
            "move_penalty_m": penalty,
            "Postcodes moved": summary.moved_postcodes,
            "From the closed shop": first.loads.postcodes[shop],
            "Average trip": f"{summary.average_distance_m:.1f} m",
            "Proven gap": f"{summary.gap_percent:.3f}%",
        }


def tidiness() -> Iterator[Row]:
    for name in CITIES:
        plain, tidy = (checked(catchment.solve(region(name, tidy_areas=choice))) for choice in (False, True))
        yield {
            "Region": name.capitalize(),
            "Cut off": f"{plain.summary.cut_off_share:.1%}",
            "With tidy_areas": f"{tidy.summary.cut_off_share:.1%}",
            "Cost": f"{tidy.summary.tidy_cost_m:.1f} m ({above_lp(tidy) - above_lp(plain):.1f}%)",
        }


def cities() -> Iterator[Row]:
    for name in CITIES:
        reports = [checked(catchment.solve(region(name, seed=seed))) for seed in SEEDS]
        gaps, summaries = [above_lp(report) for report in reports], [report.summary for report in reports]
        yield {
            "Region": name.capitalize(),
            "Postcodes": len(reports[0].region.postcodes),
            "Shops": len(reports[0].region.retailers),
            "LP bound": f"{summaries[0].lp_bound_m:.3f} m",
            "Above it, median": f"{median(gaps):.4f}%",
            "Worst": f"{max(gaps):.4f}%",
            "Proven gap, median": f"{median(summary.gap_percent or 0 for summary in summaries):.4f}%",
            "s, median": f"{median(summary.seconds for summary in summaries):.2f}",
        }
