"""Why shops are over capacity, and what would cure that."""

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Floats
from catchment.model.notice import Notice, notice
from catchment.model.region import Region
from catchment.model.report import Loads
from catchment.planning.instance.arrays import LISTED_POSTCODES, Instance
from catchment.planning.instance.capacity import capacity_for, rounded_up
from catchment.planning.report.rule_causes import named_causes
from catchment.planning.report.shops import about, largest
from catchment.solver.clock import Clock
from catchment.solver.feasibility.least_overload import is_least
from catchment.solver.solution import Solution

PLACES_FOR_SPACE = 5


def largest_stretch(instance: Instance, solution: Solution) -> float:
    """The factor on every shelf at which the solution fits. It is infinite if a shop without shelves gets parcels."""
    problem, shelves = instance.problem, instance.shelves
    load = problem.loads(solution.plan)
    with np.errstate(divide="ignore", invalid="ignore"):
        factors = ((load + shelves.reserved) / shelves.space)[load > problem.limit + TOLERANCE_M3]
    return float(factors.max(initial=solution.limits.factor))


def _stretch(instance: Instance, factor: float) -> Notice:
    settings = instance.region.settings
    if np.isinf(factor):
        return notice("capacity_stretched.no_shelves")
    beta = settings.beta * factor
    key = "beta" if beta <= 1 else "alpha" if settings.alpha * beta <= 1 else "shelves"
    beta, alpha = np.ceil(1000 * beta * np.array([1, settings.alpha]) - 1e-9) / 10
    return notice(f"capacity_stretched.{key}", percent=100 * (factor - 1), beta=beta, alpha=alpha, missing=alpha - 100)


def _oversized(instance: Instance, solution: Solution) -> list[Notice]:
    items = solution.limits.oversized[: 10 * LISTED_POSTCODES]
    return [
        notice(
            "postcode_too_large",
            location=instance.region.locate("postcodes", instance.postcode[item], "postcode"),
            postcode=instance.code(item),
            volume=instance.problem.volume[item],
            retailer=instance.region.retailers.label(host),
        )
        for item, host in zip(items, instance.retailer[solution.plan[items]], strict=True)
    ]


def _shortage(instance: Instance, solution: Solution, clock: Clock) -> list[Notice]:
    problem, limits = instance.problem, solution.limits
    if not (limits.limit > problem.limit + TOLERANCE_M3).any():
        return []
    causes = [] if problem.fits(solution.plan) else named_causes(instance, solution.plan, clock.silent())
    least = limits.proven and is_least(problem, solution.plan, limits.least_overload)
    key = "shortage.least" if least else "shortage" if limits.proven else "shortage.unproven"
    return [
        *causes,
        notice(key, volume=problem.volume.sum(), usable=problem.limit.sum()),
        *([_stretch(instance, largest_stretch(instance, solution))] if limits.factor > 1 else []),
        *_oversized(instance, solution),
    ]


def _overloads(region: Region, loads: Loads, excess: Floats) -> list[Notice]:
    needed = capacity_for(region, loads.load_m3)
    return [
        about(
            region,
            "over_capacity" if loads.usable_m3[row] else "over_capacity.no_space",
            row,
            excess=excess[row],
            percent=100 * (loads.utilisation[row] - 1),
            capacity=rounded_up(region, needed[row], 3),
        )
        for row in largest(excess, TOLERANCE_M3)
    ]


def _places_for_space(region: Region, loads: Loads, excess: Floats) -> list[Notice]:
    """Space at an overloaded shop takes overload away. Where its own postcodes want it, it shortens trips too."""
    lacking = loads.nearest_rule_load_m3 + region.retailers.reserved_m3 - region.space_m3
    wanted = np.where((excess > TOLERANCE_M3) & (loads.nearest_rule_load_m3 > 0), lacking, 0.0)
    return [
        about(region, "space_helps", row, excess=wanted[row]) for row in largest(wanted, TOLERANCE_M3, PLACES_FOR_SPACE)
    ]


def overload_warnings(instance: Instance, solution: Solution, loads: Loads, clock: Clock) -> list[Notice]:
    """Causes first. When the current plan is scored, `loads` are its own and not the solution's."""
    region, excess = instance.region, loads.load_m3 - loads.usable_m3
    shortage = _shortage(instance, solution, clock)
    return [
        *shortage,
        *_overloads(region, loads, excess),
        *(_places_for_space(region, loads, excess) if shortage else ()),
    ]
