"""The part of a region that the setting `area` chooses, and what the rest of the region asks of its shops."""

from dataclasses import dataclass

from catchment.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Area:
    """The rows of the postcodes that lie in the area, and of the shops that stand in it."""

    postcodes: Ints
    retailers: Ints


@dataclass(frozen=True, eq=False)
class Outside:
    """For a region that was cut out of a larger one, in which `postcodes` and `retailers` are its rows.

    `neighbours` are its own rows of the shops that stand outside the area. The rest describes the postcodes that were
    left out but load one of its shops, with a column per flow. One more row, with no shop, adds up all the others.
    """

    postcodes: Ints
    retailers: Ints
    neighbours: Ints
    current: Ints
    parcels: Floats
    volume_m3: Floats
