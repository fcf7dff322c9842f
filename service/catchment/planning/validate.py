"""Check a region without solving it."""

from catchment.model.arrays import TOLERANCE_M3
from catchment.model.notice import Notice, notice
from catchment.model.region import Region
from catchment.planning.instance.arrays import prepare
from catchment.planning.report.rule_causes import areas_too_large
from catchment.planning.search.scope import scoped
from catchment.solver.clock import Clock

PACKING_S = 20.0
"""The most time spent on whether PC4 or PC5 areas can be packed. It leaves room for compiling on a first run."""


def check(region: Region) -> tuple[Notice, ...]:
    """Every warning that is known without solving. Raises InputError where the region contradicts itself."""
    instance = prepare(scoped(region))
    volume, usable = instance.problem.volume.sum(), instance.problem.limit.sum()
    short = [notice("demand_exceeds_space", volume=volume, usable=usable)] if volume > usable + TOLERANCE_M3 else []
    return (*instance.region.notices, *short, *areas_too_large(instance, Clock(PACKING_S)), *instance.notices)
