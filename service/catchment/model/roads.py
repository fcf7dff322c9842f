"""A road network, and the distances that are measured on it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from catchment.model.arrays import Bools, Floats, Ints
from catchment.model.notice import Notice
from catchment.model.region import Region


@dataclass(frozen=True, eq=False)
class Streets:
    """The streets that one mode of travel may use. Each runs from junction `start` to `end` along its line, in RD.

    `backward` streets may be travelled from end to start too. Nobody lives on one that is not `doorstep`: a motorway.
    """

    mode: str
    start: Ints
    end: Ints
    length_m: Floats
    lines: NDArray[np.object_]
    backward: Bools
    doorstep: Bools
    notices: tuple[Notice, ...] = ()

    def __len__(self) -> int:
        return len(self.start)


@dataclass(frozen=True, eq=False)
class RoadDistances:
    """`region` with its distances filled in. `detour` is road over straight line, for trips to the nearest shop."""

    region: Region
    mode: str
    detour: float | None
    warnings: tuple[Notice, ...]
