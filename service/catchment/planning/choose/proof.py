"""What can be proven of a choice: that no other of its size is better, and that no smaller one fits."""

from itertools import combinations, islice
from math import comb

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Bools
from catchment.planning.choose.contest import most_solves
from catchment.planning.choose.trials import Trial, Trials
from catchment.planning.instance.arrays import prepare
from catchment.solver.clock import Clock
from catchment.solver.location.bound import lagrangian_cut, own_bound, without_overflow
from catchment.solver.location.estimates import Estimates
from catchment.solver.location.method import WORK
from catchment.solver.location.sites import Sites
from catchment.solver.lp.infeasibility import Bottleneck
from catchment.solver.lp.relaxation import relax
from catchment.solver.proof.lower_bound import is_closed

SOLVING_EFFORT = 0.25


def _solved_bound(trials: Trials, trial: Trial | None) -> float:
    """What the solve of a choice proves of its plans that fit. With buffers, its bound holds only under those."""
    if trial is None:
        return 0.0
    solution = trial.found.solution
    if not trial.fits:
        return np.inf if solution.limits.proven else 0.0
    return 0.0 if trials.candidates.region.settings.overflow_cost_m else solution.lower_bound


def bound_and_proof(trials: Trials, sites: Sites, count: int, clock: Clock) -> tuple[float, bool]:
    """A total that no choice of `count` gets below with a plan that fits, and whether no other can beat the best.

    Choices are taken in the order of one Lagrangian bound, and each is ruled out by its own LP or else by a solve. So
    this may still find a better one.
    """
    plain, best = Estimates(without_overflow(sites), clock), trials.best()[count]
    start, most = plain.one(best.is_open), int(WORK / 2 / plain.work_each)
    cut = lagrangian_cut(plain.sites, count, start, min(best.cost, 1.02 * start.value), clock)
    choices, bounds = list(islice(cut.choices(sites, count), most + 1)), {}
    solves = 0 if trials.candidates.region.settings.overflow_cost_m else most_solves(trials, count, SOLVING_EFFORT)
    if len(choices) > most and not is_closed(best.cost, choices[-1][0]):
        return choices[0][0], False
    for bound, is_open in choices:
        if not is_closed(best.cost, bound) and not clock.ended():
            own = plain.one(is_open, start)
            bound = np.inf if own.stranded else max(bound, own_bound(plain.sites, own))
            if solves and not is_closed(best.cost, bound) and not trials.of(is_open):
                trials.run([is_open])
                solves, best = solves - 1, trials.best()[count]
        bounds[is_open.tobytes()] = max(bound, _solved_bound(trials, trials.of(is_open)))
    unseen = choices[-1][0] if len(choices) > most else np.inf
    own_total = bounds.pop(best.is_open.tobytes(), unseen)
    others = min([unseen, *bounds.values()])
    return min(own_total, others), is_closed(best.cost, others)


def _cannot_fit(trials: Trials, is_open: Bools, clock: Clock) -> bool:
    problem, trial = trials.candidates.instance.problem, trials.of(is_open)
    if trial:
        return not trial.fits and trial.found.solution.limits.proven
    if problem.volume.sum() > (problem.limit[is_open] + TOLERANCE_M3).sum() or not trials.candidates.serves_all(
        is_open
    ):
        return True
    if clock.ended():
        return False
    own = prepare(trials.candidates.under(is_open)).problem
    return isinstance(relax(own, clock, own.limit), Bottleneck)


def none_fewer_fits(trials: Trials, sites: Sites, count: int, least: int, clock: Clock) -> bool:
    """Whether totals, or the LP of each, show that no choice below `count` fits. Below `least`, none is possible."""
    counts = range(max(least, sites.least_by_volume() or 0), count)
    if sum(comb(len(sites.free), each) for each in counts) > 4 * most_solves(trials, count):
        return False
    choices = (np.array(shops, np.int64) for each in counts for shops in combinations(sites.free.tolist(), each))
    return all(_cannot_fit(trials, sites.opening(shops), clock) for shops in choices)
