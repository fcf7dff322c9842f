"""The memetic search of `auto`: starts from the LP, generations on the core, and restarts for as long as time lasts."""

from dataclasses import dataclass, field, replace

from numpy.random import Generator

from catchment.model.arrays import PROVEN_GAP, Ints
from catchment.solver.bottleneck import Bottleneck
from catchment.solver.breeding import Breeder
from catchment.solver.clock import Clock
from catchment.solver.core import make_core
from catchment.solver.memetic import Census, Individual, StoppingRule, evolve, reached, stalled
from catchment.solver.problem import Problem
from catchment.solver.proving import is_closed
from catchment.solver.relaxation import Relaxation, at_no_price, relax
from catchment.solver.threads import in_threads
from catchment.solver.tightening import dive, tighten
from catchment.solver.tuning import Tuning, tuning_for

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


def _rules(tuning: Tuning, starts: list[Individual], bound: float) -> list[StoppingRule]:
    gap = max(min(start.cost for start in starts) - bound, 0.0)
    return [
        reached(bound * (1 + PROVEN_GAP)),
        stalled(tuning.patience, tuning.negligible * gap),
        lambda history: len(history) > 2 and history[-1].overload > 0,  # The core seems to hold no plan that fits.
    ]


@dataclass(frozen=True, eq=False)
class Searcher:
    """Without a `tuning`, each problem gets its own. `censuses` and `elites` are gathered over all runs."""

    tuning: Tuning | None
    rng: Generator
    clock: Clock
    censuses: list[Census] = field(default_factory=list)
    elites: list[Ints] = field(default_factory=list)

    def tuned(self, setup: Setup) -> Tuning:
        return self.tuning or tuning_for(setup.problem, setup.guide.price)

    def run(self, setup: Setup, held: list[Ints], *, fresh: bool = True, vary: bool = False) -> Ints:
        """The best plan that evolves from the held ones, which fit. Without any, the result may not.

        `fresh` starts from the LP fill the population, or else copies of the held plans do.
        """
        problem, clock, bound, tuning = setup.problem, self.clock, setup.guide.bound, self.tuned(setup)
        if setup.impossible or clock.overdue() or (held and clock.ended()):
            return held[0] if held else setup.guide.rounded()
        pinned, guide = dive(setup.tight, setup.guide, clock, self.rng if vary else None)
        core = make_core(pinned.with_limit(problem.limit), guide.price, problem.limit, [guide.rounded(), *held])
        breeder = Breeder(core, guide, tuning, clock)

        def start(task: tuple[Ints | None, Generator]) -> Individual:
            plan, rng = task
            return breeder.polished(breeder.rounded(rng) if plan is None else core.genes(plan), rng)

        plans: list[Ints | None] = [*held, *[None if fresh else held[0]] * (tuning.population - len(held))]
        starts = in_threads(start, zip(plans, self.rng.spawn(len(plans)), strict=True))
        evolution = evolve(starts, breeder, _rules(tuning, starts, bound), self.rng, clock, bound)
        self.censuses.extend(evolution.censuses)
        return core.plan(evolution.best.genes)

    def persist(self, setup: Setup, plan: Ints) -> Ints:
        """Until the clock ends: evolve a new population, then let its best breed with the best of earlier ones."""
        problem, elites, patient = setup.problem, self.elites, replace(self, tuning=self.tuned(setup).patient())
        elites[:1] = [plan]
        while not self.clock.ended() and not is_closed(problem.cost(elites[0]), setup.guide.bound):
            newcomer = patient.run(setup, [], vary=True)
            elites[:] = sorted([*elites, newcomer] if problem.fits(newcomer) else elites, key=problem.cost)[:ELITES]
            elites[0] = patient.run(setup, elites, fresh=False)
        return elites[0]
