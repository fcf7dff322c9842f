"""The number of shops to leave out, as a number to use."""

from dataclasses import replace

from catchment.model.notice import InputError, notice
from catchment.model.region import Region
from catchment.planning.choose.candidates import optional_rows
from catchment.planning.choose.refusals import refuse_without_candidates
from catchment.planning.instance.closures import on_its_day


def all_but(region: Region, count: int) -> Region:
    """With the `open_count` that leaves out `count` of the candidates."""
    refuse_without_candidates(region)
    most = len(optional_rows(on_its_day(region)))
    if count > most:
        raise InputError([notice("leave_out_too_large", location="leave_out", asked=count, count=most)])
    settings = replace(region.settings, open_count=most - count)
    return replace(region, settings=settings, overridden=(*region.overridden, "open_count"))
