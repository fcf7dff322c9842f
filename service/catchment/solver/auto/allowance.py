"""Room for what whole items leave unused.

The LP fills each priced shop to the brim, while whole items leave a sliver of it empty. Where hundreds of neighbours
are all full, the slivers add up to more than a core can pass on to a shop with room. An LP whose limits are lower by
that sliver sends the difference on by itself, along the cheapest way.
"""

from collections.abc import Callable

import numpy as np

from catchment.model.arrays import Floats
from catchment.solver.auto.operators import DistrictOperators
from catchment.solver.clock import Clock
from catchment.solver.lp.infeasibility import Bottleneck
from catchment.solver.lp.relaxation import Relaxation, relax
from catchment.solver.problem import Problem

LEAST_PRICED_SHOPS = 100
STUCK_SHARE = 0.01
"""Of the priced shops. When fewer are overloaded after rounding, the repair sees to them."""
GENEROSITY = 2.0
"""Times the mean sliver, since shops that have more room also leave more of it unused."""


def _relaxed_with_less(problem: Problem, less: Floats, guide: Relaxation, clock: Clock) -> Relaxation | None:
    """Shops that cannot spare the allowance keep their limit."""
    while less.any():
        found = relax(problem.with_limit(np.maximum(problem.limit - less, 0.0)), clock, problem.limit, guide)
        if not isinstance(found, Bottleneck):
            return found if found.exact else None
        if not less[found.shops].any():
            break
        less = np.where(found.shops, 0.0, less)
    return None


def with_allowance(
    problem: Problem, guide: Relaxation, around: Callable[[Relaxation], DistrictOperators], clock: Clock
) -> DistrictOperators:
    """The operators `around` this LP or, if its rounding is overloaded in many places, around one that allows more."""
    operators, priced = around(guide), guide.price > 0
    if problem.coarse or priced.sum() < LEAST_PRICED_SHOPS:
        return operators
    room = operators.room_after_rounding()
    if np.count_nonzero(room < 0) <= STUCK_SHARE * priced.sum() or clock.ended():
        return operators
    roomier = _relaxed_with_less(problem, priced * GENEROSITY * np.maximum(room[priced], 0.0).mean(), guide, clock)
    return operators if roomier is None else around(roomier)
