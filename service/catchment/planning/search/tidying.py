"""Trade some metres for areas with fewer loose pieces."""

from dataclasses import dataclass, replace

import numpy as np

from catchment.model.arrays import Ints
from catchment.planning.instance.arrays import Instance
from catchment.solver.auto.method import solve_auto
from catchment.solver.clock import Clock
from catchment.solver.feasibility.shortage import Shelves
from catchment.solver.postprocess.contiguity import cut_off_parcels, evened, neighbours
from catchment.solver.postprocess.stability import undo_small_moves
from catchment.solver.solution import Solution

MEASURING_S_PER_POSTCODE = 2e-5

Touching = tuple[Ints, Ints]


@dataclass(frozen=True, eq=False)
class Areas:
    """A solution, how ragged its areas are, and what tidying them added to the average trip."""

    solution: Solution
    cut_off_share: float | None
    cost_m: float | None = None


def touching_postcodes(instance: Instance, clock: Clock) -> Touching | None:
    """Left out where that could overrun the time limit."""
    postcodes = instance.region.postcodes
    in_time = not clock.ended() and clock.left_s > MEASURING_S_PER_POSTCODE * len(postcodes)
    return neighbours(postcodes.x, postcodes.y) if in_time else None


def cut_off_shares(instance: Instance, touching: Touching, *plans: Ints) -> list[float]:
    """Per plan, the share of parcels in pieces cut off from their retailer's main area. Each flow has its own map."""
    flows = [instance.flow == flow for flow in np.unique(instance.flow)]
    cut_off = ([cut_off_parcels(touching, plan[own], instance.parcels[own]) for own in flows] for plan in plans)
    return [instance.per_parcel(sum(parcels)) for parcels in cut_off]


def as_they_are(instance: Instance, solution: Solution, touching: Touching | None) -> Areas:
    return Areas(solution, cut_off_shares(instance, touching, solution.plan)[0] if touching else None)


def tidy(instance: Instance, solution: Solution, touching: Touching | None, clock: Clock) -> Areas:
    """Solve again under the same limits with evened weights, and keep that plan if it is tidier. The bounds stay."""
    if clock.ended() or not touching:
        return as_they_are(instance, solution, touching)
    clock.tell("tidying")
    problem, plan = evened(solution.limits.applied(instance.problem), instance.flow), solution.plan
    starts = (plan, problem.current) if (problem.current >= 0).all() else (plan,)
    shelves, seed = Shelves(problem.limit, np.zeros(problem.shops)), instance.region.settings.seed
    found = solve_auto(problem, shelves, clock.silent().share(0.8), seed=seed, starts=starts, proof=False).plan
    found = undo_small_moves(problem, found) if problem.fits(found) else plan
    before, after = cut_off_shares(instance, touching, plan, found)
    if after >= before:
        return Areas(solution, before, 0.0)
    everything = np.arange(problem.items)
    longer = instance.parcels * (problem.metres(everything, found) - problem.metres(everything, plan))
    return Areas(replace(solution, plan=found), after, instance.per_parcel(float(longer.sum())))
