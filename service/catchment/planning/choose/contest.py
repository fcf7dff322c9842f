"""The best choice of a given number: the proposals are solved until the rest cannot be expected to win."""

from itertools import islice

from catchment.planning.choose.trials import Trial, Trials
from catchment.solver.location.estimates import Estimate, Estimates
from catchment.solver.problem import COARSE_ITEMS_PER_SHOP

ITEMS_SOLVED, LEAST_SOLVES = 160_000, 4
"""Together, the solves for one number of shops have about so many items."""
FEW_ITEMS, ITEMS_PER_SHOP = 600, 100
"""A solve takes as long as if it had at least so many, in all and for each shop."""
OVERFLOW_DOUBT = 0.1
"""With few items to a shop, an estimate may overrate the overflow by this share of the whole cost."""
TIDY_NOISE, SEARCH_NOISE = 0.015, 0.001
"""With many, a solve is about as far above the estimate for each choice, give or take this share."""


def most_solves(trials: Trials, count: int, effort: float = 1.0) -> int:
    shops = count + int(trials.candidates.fixed.sum())
    items = max(trials.candidates.instance.problem.items, FEW_ITEMS, ITEMS_PER_SHOP * shops)
    return max(int(effort * max(ITEMS_SOLVED / items, LEAST_SOLVES)), 1)


def _may_win(trials: Trials, estimates: Estimates, rival: Estimate, best: Trial) -> bool:
    problem, settings = trials.candidates.instance.problem, trials.candidates.region.settings
    if best.fits and rival.overload:
        return False
    to_beat = best.cost + estimates.sites.overload_price * (best.overload + best.doubt)
    if rival.value * (1 - OVERFLOW_DOUBT * bool(settings.overflow_cost_m)) >= to_beat:
        return False
    own = estimates.one(best.is_open)
    if problem.items <= max(FEW_ITEMS, COARSE_ITEMS_PER_SHOP * best.is_open.sum()) or best.fits == bool(own.overload):
        return True
    noise = TIDY_NOISE if settings.tidy_areas or settings.overflow_cost_m else SEARCH_NOISE
    return rival.value <= own.value + noise * best.cost


def contest(trials: Trials, estimates: Estimates, count: int, proposals: list[Estimate], effort: float = 1.0) -> None:
    """Afterwards the winner stands in `trials.best()`."""
    solves, waiting = most_solves(trials, count, effort), (each for each in proposals if not trials.of(each.is_open))
    while solves > 0:
        best = trials.best().get(count)
        hopeful = (each for each in waiting if best is None or _may_win(trials, estimates, each, best))
        batch = [each.is_open for each in islice(hopeful, min(trials.at_once if best else 2, trials.at_once, solves))]
        if best:
            trials.clock.tell("trying", best.cost)
        trials.run(batch)
        solves = 0 if trials.cut_short or not batch else solves - len(batch)
