"""Proofs that not even divided items fit.

A transportation problem has no solution just when some items outweigh all the shops that they can use: Gale (1957),
"A theorem on flows in networks".
"""

from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats
from catchment.solver.lp.pricing import cheapest
from catchment.solver.problem import Pairs, Problem

ROUNDING_M3 = 1e-10
"""Less than this is no room."""


@dataclass(frozen=True, eq=False)
class Bottleneck:
    """These items can use only these shops, whose limits add up to less than their volume."""

    items: Bools
    shops: Bools


def bottleneck_at(problem: Problem, shops: Bools, room: Floats) -> Bottleneck | None:
    confined = cheapest(problem, np.zeros(problem.shops), 1, np.where(shops, -np.inf, room))[0][:, 0] == NONE
    short = problem.volume[confined].sum() > (problem.limit[shops] + TOLERANCE_M3).sum()
    return Bottleneck(confined, shops) if short else None


def obvious_bottleneck(problem: Problem, room: Floats) -> Bottleneck | None:
    """Too much volume in all, or an item that fits nowhere."""
    if problem.short:
        return Bottleneck(np.ones(problem.items, bool), np.ones(problem.shops, bool))
    large, unplaceable = np.flatnonzero(problem.volume > room.min()), np.zeros(problem.items, bool)
    unplaceable[large] = cheapest(problem.take(large), np.zeros(problem.shops), 1, room)[0][:, 0] == NONE
    return Bottleneck(unplaceable, np.zeros(problem.shops, bool)) if unplaceable.any() else None


def saturated_shops(problem: Problem, used: Pairs, spare: Floats, price: Floats, room: Floats) -> Bools | None:
    """All shops that an overload could reach by any chain of allowed moves, if none of them has anything `spare`."""
    reached, exhausted, item = spare < 0, np.zeros(problem.items, bool), used.item
    while not (spare[reached] > ROUNDING_M3).any():
        items = np.unique(item[reached[used.shop] & ~exhausted[item]])
        exits = cheapest(problem.take(items), price, 8, np.where(reached, -np.inf, room))[0]
        if (exits == NONE).all():
            return reached
        exhausted[items[exits[:, -1] == NONE]] = True
        reached[exits[exits != NONE]] = True
    return None
