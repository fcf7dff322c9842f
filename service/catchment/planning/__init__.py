"""The use cases: a region goes in, a result comes out."""

from catchment.planning.bounding import bounds
from catchment.planning.comparing import compare
from catchment.planning.evaluating import evaluate
from catchment.planning.instance import check
from catchment.planning.solving import adopt, advise, solve
from catchment.planning.warming import warm_up

__all__ = ["adopt", "advise", "bounds", "check", "compare", "evaluate", "solve", "warm_up"]
