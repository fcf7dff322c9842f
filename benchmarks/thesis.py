"""The four experiments of the thesis behind `method=classic`, as Markdown tables. Times are CPU seconds.

python -m benchmarks.thesis [--seeds 5] [REGION...]      By default, the cities of the suite
"""

import sys
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import mean
from typing import Any

import click
import numpy as np

import catchment
from benchmarks import common
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.planning.instance.arrays import prepare
from catchment.planning.search.warm_up import warm_up
from catchment.solver.auto.method import solve_auto
from catchment.solver.classic.clusters import cluster_problems
from catchment.solver.clock import Clock

NO_HURRY_S = 3600
POPULATIONS = (50, 100, 150)
SEARCHES: dict[str, dict[str, Any]] = {
    "starts only": {"memetic": False},
    "tournament": {"selection": "tournament"},
    "rank": {"selection": "rank"},
}
Row = tuple[object, ...]


@dataclass(frozen=True)
class Timed:
    report: Report
    seconds: float

    @property
    def metres(self) -> float:
        return self.report.summary.average_distance_m

    @property
    def searched_m(self) -> float:
        """The best plan at the level that was searched."""
        assert self.report.search
        return min(one.best_m for one in self.report.search.generations if one.best_m is not None)


def with_settings(region: Region, **settings: Any) -> Region:
    return replace(region, settings=replace(region.settings, time_limit_s=NO_HURRY_S, **settings))


@dataclass
class Study:
    name: str
    region: Region
    seeds: int

    def runs(self, **settings: Any) -> list[Timed]:
        print(self.name, settings, file=sys.stderr, flush=True)
        found = []
        for seed in range(self.seeds):
            began = time.process_time()
            report = catchment.solve(with_settings(self.region, seed=seed, **settings))
            found.append(Timed(report, time.process_time() - began))
        return found

    @cached_property
    def classic(self) -> dict[tuple[str, int], list[Timed]]:
        return {
            (search, size): self.runs(method="classic", population_size=size, **settings)
            for search, settings in SEARCHES.items()
            for size in POPULATIONS
        }

    @cached_property
    def auto(self) -> list[Timed]:
        return self.runs()


def percent(values: Iterable[float], base: float) -> str:
    return f"{100 * (mean(values) / base - 1):.2f}"


def seconds(runs: list[Timed]) -> str:
    return f"{mean(run.seconds for run in runs):.1f}"


def wins(values: Iterable[float], others: Iterable[float]) -> int:
    return sum(value < other - 1e-9 for value, other in zip(values, others, strict=True))


def starts_against_search(study: Study) -> Iterator[Row]:
    """Experiment 1: percent above the proved PC5 bound"""
    (level,) = catchment.bounds(with_settings(study.region, levels=("pc5",))).levels
    best, bound = level.integer.best_m, level.integer.bound_m
    assert best and bound
    yield "search", "population", f"mean above {bound:.2f} m", "best", "runs that beat the starts"
    for (search, size), runs in study.classic.items():
        found, starts = ([run.searched_m for run in own] for own in (runs, study.classic["starts only", size]))
        yield search, size, percent(found, bound), percent([min(found)], bound), wins(found, starts)
    yield "best plan of /bounds", "", percent([best], bound), "", ""


def clusters_against_optima(study: Study) -> Iterator[Row]:
    """Experiment 2: percent above the sum of the clusters' optima, which lies between `auto`'s plans and its bounds"""
    instance, ids = prepare(study.region), study.region.retailers.ids
    shop_of = {ids[row]: shop for shop, row in enumerate(instance.retailer)}
    yield "seed", "clusters", "at least", "at most", "optima above the PC6 bound"
    for seed, run in enumerate(study.classic["rank", 100]):
        assert run.report.search
        plan = np.searchsorted(instance.retailer, run.report.plan.retailer)
        clusters = [np.array([shop_of[name] for name in names]) for names in run.report.search.clusters]
        ours = best = bound = instance.problem.cost(plan)
        for items, shops, cluster in cluster_problems(instance.problem, plan, clusters):
            own = np.searchsorted(shops, plan[items])
            solution = solve_auto(cluster, instance.shelves.take(shops), Clock(), starts=(own,))
            best += cluster.cost(solution.plan) - cluster.cost(own)
            bound += solution.lower_bound - cluster.cost(own)
        cutting = percent([instance.per_parcel(best)], run.report.summary.lp_bound_m)
        yield seed, len(clusters), percent([ours], best), percent([ours], bound), cutting


def lasting_effect(study: Study) -> Iterator[Row]:
    """Experiment 3: the final plan by PC6"""
    bound = study.auto[0].report.summary.lp_bound_m
    yield "search", "population", "mean (m)", "above the LP bound (%)", "worst (%)", "runs that beat the starts", "s"
    for (search, size), runs in (study.classic | {("auto", 0): study.auto}).items():
        metres = [run.metres for run in runs]
        beaten = wins(metres, (run.metres for run in study.classic["starts only", size])) if size else ""
        gaps = percent(metres, bound), percent([max(metres)], bound)
        yield search, size or "", f"{mean(metres):.1f}", *gaps, beaten, seconds(runs)


def split_against_joined(study: Study) -> Iterator[Row]:
    """Experiment 4: split flows, for the starts of a population of 50 and for `auto`"""
    yield "method", "joined (m)", "split (m)", "change (%)", "postcodes with two shops (%)", "s"
    pairs = {
        "classic": (study.classic["starts only", 50], {"method": "classic", "population_size": 50, "memetic": False}),
        "auto": (study.auto, {}),
    }
    for method, (joined, settings) in pairs.items():
        split = study.runs(split_flows=True, **settings)
        before, after = (mean(run.metres for run in runs) for runs in (joined, split))
        share = 100 * mean(run.report.summary.split_share or 0.0 for run in split)
        yield method, f"{before:.1f}", f"{after:.1f}", percent([after], before), f"{share:.1f}", seconds(split)


def print_table(title: str, rows: Iterator[Row]) -> None:
    header, *body = rows
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *body):
        print("|", " | ".join(map(str, row)), "|", flush=True)


@click.command()
@click.option("--seeds", default=len(common.SEEDS))
@click.argument("regions", nargs=-1)
def main(seeds: int, regions: tuple[str, ...]) -> None:
    warm_up(classic=True)
    for name in regions or common.CITIES:
        study = Study(name, common.region(name), seeds)
        print(f"\n## {name}, {seeds} seeds")
        for experiment in (starts_against_search, clusters_against_optima, lasting_effect, split_against_joined):
            print_table(experiment.__doc__ or "", experiment(study))
    print(f"\n{time.process_time():.0f} CPU seconds in all")


if __name__ == "__main__":
    main()
