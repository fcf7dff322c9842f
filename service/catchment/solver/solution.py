"""What either method hands back."""

from dataclasses import dataclass

from catchment.model.arrays import Floats, Ints
from catchment.solver.feasibility.shortage import Limits
from catchment.solver.memetic import GenerationStats


@dataclass(frozen=True, eq=False)
class Solution:
    """`plan` gives each item's shop and fits `limits`. Under those, `price` proves `lp_bound`. Costs are totals.

    `stopped_by` is `stalled`, `time_limit` or `user`; whether the plan is optimal follows from `lower_bound`.
    """

    plan: Ints
    limits: Limits
    price: Floats
    lp_bound: float
    lower_bound: float
    stopped_by: str
    statistics: tuple[GenerationStats, ...] = ()
