"""The memetic search of `auto`: starts from the LP, generations on the core, and restarts for as long as time lasts."""

from dataclasses import dataclass, field, replace

from numpy.random import Generator

from catchment.model.arrays import PROVEN_GAP, Ints
from catchment.solver.auto.allowance import with_allowance
from catchment.solver.auto.core import make_core
from catchment.solver.auto.operators import DistrictOperators
from catchment.solver.auto.params import SearchParams, params_for
from catchment.solver.clock import Clock
from catchment.solver.jit.threads import in_threads
from catchment.solver.lp.infeasibility import Bottleneck
from catchment.solver.lp.relaxation import Relaxation, at_no_price, relax
from catchment.solver.lp.tightening import dive, tighten
from catchment.solver.memetic import GenerationStats, Individual, StoppingRule, evolve, reached, stalled
from catchment.solver.problem import Problem
from catchment.solver.proof.lower_bound import is_closed

ELITES = 8


@dataclass(frozen=True, eq=False)
class Setup:
    """A problem with its `plain` LP, and tightened with the LP that guides the search.

    It is `impossible` where that shows that no plan of whole items fits.
    """

    problem: Problem
    tight: Problem
    plain: Relaxation
    guide: Relaxation
    impossible: bool = False


def set_up(problem: Problem, clock: Clock, plain: Relaxation | None = None) -> Setup:
    found = plain or relax(problem, clock)
    if isinstance(found, Bottleneck):
        free = at_no_price(problem)
        return Setup(problem, problem, free, free, impossible=True)
    if clock.ended() or not found.exact:
        return Setup(problem, problem, found, found)
    tight, guide = tighten(problem, found, clock)
    if isinstance(guide, Bottleneck) or not guide.exact:
        return Setup(problem, problem, found, found, impossible=isinstance(guide, Bottleneck))
    return Setup(problem, tight, found, guide)


def _rules(params: SearchParams, starts: list[Individual], bound: float) -> list[StoppingRule]:
    gap = max(min(start.cost for start in starts) - bound, 0.0)
    return [
        reached(bound * (1 + PROVEN_GAP)),
        stalled(params.patience, params.negligible * gap),
        lambda history: len(history) > 2 and history[-1].overload > 0,  # The core seems to hold no plan that fits.
    ]


@dataclass(frozen=True, eq=False)
class MemeticSearch:
    """Without `params`, each problem gets its own. `statistics` and `elites` are gathered over all runs."""

    params: SearchParams | None
    rng: Generator
    clock: Clock
    statistics: list[GenerationStats] = field(default_factory=list)
    elites: list[Ints] = field(default_factory=list)

    def params_of(self, setup: Setup) -> SearchParams:
        return self.params or params_for(setup.problem, setup.guide.price)

    def run(self, setup: Setup, held: list[Ints], *, fresh: bool = True, vary: bool = False) -> Ints:
        """The best plan that evolves from the held ones, which fit. Without any, the result may not.

        `fresh` starts from the LP fill the population, or else copies of the held plans do.
        """
        problem, clock, bound, params = setup.problem, self.clock, setup.guide.bound, self.params_of(setup)
        if setup.impossible or clock.overdue() or (held and clock.ended()):
            return held[0] if held else setup.guide.rounded()
        pinned, guide = dive(setup.tight, setup.guide, clock, self.rng if vary else None)

        def around(lp: Relaxation) -> DistrictOperators:
            core = make_core(pinned.with_limit(problem.limit), lp.price, problem.limit, [lp.rounded(), *held])
            return DistrictOperators(core, lp, params, clock)

        operators = with_allowance(pinned, guide, around, clock)
        core = operators.core

        def start(task: tuple[Ints | None, Generator]) -> Individual:
            plan, rng = task
            return operators.locally_improved(operators.rounded(rng) if plan is None else core.genes(plan), rng)

        plans: list[Ints | None] = [*held, *[None if fresh else held[0]] * (params.population - len(held))]
        starts = in_threads(start, zip(plans, self.rng.spawn(len(plans)), strict=True))
        evolution = evolve(starts, operators, _rules(params, starts, bound), self.rng, clock, bound)
        self.statistics.extend(evolution.statistics)
        return core.plan(evolution.best.genes)

    def persist(self, setup: Setup, plan: Ints) -> Ints:
        """Until the clock ends: evolve a new population, then let its best breed with the best of earlier ones."""
        problem, elites, patient = setup.problem, self.elites, replace(self, params=self.params_of(setup).patient())
        elites[:1] = [plan]
        while not self.clock.ended() and not is_closed(problem.cost(elites[0]), setup.guide.bound):
            newcomer = patient.run(setup, [], vary=True)
            elites[:] = sorted([*elites, newcomer] if problem.fits(newcomer) else elites, key=problem.cost)[:ELITES]
            elites[0] = patient.run(setup, elites, fresh=False)
        return elites[0]
