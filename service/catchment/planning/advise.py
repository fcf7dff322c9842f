"""Solve a region, with advice on more shelf space and new shops."""

from dataclasses import replace

from catchment.model.progress import OnProgress, ShouldStop
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.planning.solve import solve


def advise(region: Region, *, progress: OnProgress | None = None, stop: ShouldStop | None = None) -> Report:
    """Solve, and work out where more shelf space or a new retailer saves most."""
    report = solve(replace(region, settings=replace(region.settings, advice=True)), progress=progress, stop=stop)
    planned = report.region
    if planned.given is None:
        return replace(report, region=region)
    settings = replace(planned.settings, advice=region.settings.advice)
    return replace(report, region=replace(planned, settings=settings, given=region))
