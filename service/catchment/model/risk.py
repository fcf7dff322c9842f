"""The chance that a shop runs out of space, as people read it."""

import math

from catchment.model.catalogue import text

OFTEN = 0.2
"""The chance from which a shop is marked and warned about: twice what `safe_capacity_m3` allows."""
HARDLY_EVER = 0.01
_MOSTLY, _ALWAYS = 0.6, 0.95


def how_often(chance: float) -> str | None:
    """Such as `about one peak week in 8`. A stored result may lack the chance."""
    if math.isnan(chance):
        return None
    if chance < HARDLY_EVER:
        return text("risk.hardly_ever")
    if chance >= _MOSTLY:
        return text("risk.always" if chance >= _ALWAYS else "risk.mostly")
    weeks = 1 / chance
    return text("risk.one_in", weeks=round(weeks) if weeks < 20 else 5 * round(weeks / 5))
