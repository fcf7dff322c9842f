"""Capacities as a user would type them."""

from math import ceil, floor, log10

from catchment.model.arrays import Floats
from catchment.model.region import Region


def capacity_for(region: Region, load: Floats) -> Floats:
    """Per retailer, the capacity whose usable space is this load."""
    return (load + region.retailers.reserved_m3) / (region.settings.alpha * region.settings.beta)


def rounded_up(region: Region, size: float, digits: int = 2) -> float:
    """To this many significant digits and to whole parcels, so that a cure still works when it is typed as it reads."""
    unit = max(10.0 ** (floor(log10(size)) - digits + 1), float(region.counts_parcels))
    return float(f"{ceil(size / unit - 1e-9) * unit:.{digits}g}")
