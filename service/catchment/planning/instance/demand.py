"""More or less demand than the input gives. Only the planned region has it, so it can never be applied twice."""

from dataclasses import replace

from catchment.model.region import Region


def with_demand_change(region: Region) -> Region:
    """Reserved space stays as it is."""
    factor, homes = region.settings.demand_factor, region.postcodes
    if factor == 1 or region.given is not None:
        return region
    grown = replace(homes, parcels=factor * homes.parcels, volume_m3=factor * homes.volume_m3)
    return replace(region, postcodes=grown, given=region, original=None)


def at_usual_demand(planned: Region) -> Region:
    """The planned region without the change, which must have left some demand."""
    factor, outside = planned.settings.demand_factor, planned.outside
    typed, rows = planned.as_given.postcodes, planned.given_postcodes
    return replace(
        planned,
        postcodes=replace(planned.postcodes, parcels=typed.parcels[rows], volume_m3=typed.volume_m3[rows]),
        outside=outside and replace(outside, parcels=outside.parcels / factor, volume_m3=outside.volume_m3 / factor),
        settings=replace(planned.settings, demand_change_percent=0.0),
    )
