"""Choose which of the optional shops are open."""

from catchment.planning.choose.run import choose

__all__ = ["choose"]
