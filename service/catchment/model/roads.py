"""A road network, and the distances that are measured on it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from catchment.model.arrays import Bools, Floats, Ints
from catchment.model.limits import MAX_RETAILERS
from catchment.model.notice import Notice
from catchment.model.region import Region
from catchment.model.schema import Column

MODE = Column(
    "mode", "choice", "Mode", "Walk, the default, goes both ways on every street. Drive obeys one-way streets.",
    choices=("walk", "drive"))  # fmt: skip
CANDIDATES = Column(
    "candidates", "whole", "Candidates", "Shops to list per postcode. By default all in a town, and 20 in a city.",
    minimum=1, maximum=MAX_RETAILERS)  # fmt: skip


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
