"""Adding, dropping and exchanging shops (Teitz and Bart, 1968). The prices say which moves are worth an estimate."""

import numpy as np

from catchment.model.arrays import TOLERANCE_M3, Bools, Ints
from catchment.solver.location.estimates import Estimate, Estimates

AT_ONCE = 2
TRIED_TO_ADD, TRIED_TO_EXCHANGE, TRIED_TO_DROP = 40, 6, 40
IMPROVEMENT = 1e-7


def toggled(is_open: Bools, shop: int) -> Bools:
    changed = is_open.copy()
    changed[shop] = not changed[shop]
    return changed


def _in_use(estimates: Estimates, choice: Estimate) -> Ints:
    return np.flatnonzero(choice.is_open & ~estimates.sites.fixed)


def _better(one: Estimate, other: Estimate) -> bool:
    return (*one.rank[:2], one.value + IMPROVEMENT * abs(one.value)) < other.rank


def with_one_more(
    estimates: Estimates, base: Estimate, rival: Estimate | None = None, most: int = TRIED_TO_ADD
) -> Estimate:
    """The best choice that adds a shop, or the `rival` if that is no worse. Shops are tried by their highest gain."""
    sites, gains, best = estimates.sites, estimates.gains(base), rival
    short = sites.volume.sum() - (sites.limit[base.is_open] + TOLERANCE_M3).sum()
    order = np.argsort(-gains, kind="stable")[: min(most, np.count_nonzero(~base.is_open))]
    for first in range(0, len(order), AT_ONCE):
        shops = order[first : first + AT_ONCE]
        if best:  # One that fits would win even at a higher value, which can be no more than the overload's.
            allowance = best.overload * sites.overload_price * (sites.limit[shops] + TOLERANCE_M3 >= short)
            shops = shops[base.value - gains[shops] < best.value + allowance]
        if best and estimates.clock.ended():
            break
        for found in estimates.of((toggled(base.is_open, shop) for shop in shops), rival or base):
            best = found if best is None or _better(found, best) else best
    return best or base


def _least_missed(estimates: Estimates, choice: Estimate) -> list[Estimate]:
    """Choices of one shop fewer, best first. Of many shops, only those whose space has the least value are dropped."""
    shops = _in_use(estimates, choice)
    shops = shops[np.argsort((choice.price * estimates.sites.limit)[shops], kind="stable")][:TRIED_TO_DROP]
    found: list[Estimate] = []
    for first in range(0, len(shops), AT_ONCE):
        if not (found and estimates.clock.ended()):
            found += estimates.of((toggled(choice.is_open, shop) for shop in shops[first : first + AT_ONCE]), choice)
    return sorted(found, key=lambda each: each.rank)


def with_one_fewer(estimates: Estimates, choice: Estimate) -> Estimate:
    return _least_missed(estimates, choice)[0]


def resized(estimates: Estimates, choice: Estimate, count: int, work: float = np.inf) -> Estimate:
    """The best shop added or dropped, one at a time. Past `work` or the clock, the rest goes by the last prices."""
    sites = estimates.sites
    while missing := count - len(_in_use(estimates, choice)):
        if not estimates.clock.ended() and estimates.work < work:
            choice = (with_one_more if missing > 0 else with_one_fewer)(estimates, choice)
        elif missing > 0:
            shops = np.argsort(-estimates.gains(choice), kind="stable")[:missing]
            choice = estimates.one(choice.is_open | sites.opening(shops), choice)
        else:
            shops = _in_use(estimates, choice)
            kept = shops[np.argsort(-(choice.price * sites.limit)[shops], kind="stable")[:count]]
            choice = estimates.one(sites.opening(kept), choice)
    return choice


def exchanged(estimates: Estimates, choice: Estimate, work: float) -> Estimate:
    """Until no exchange of one shop for another is seen to pay, or the estimates have done so much `work`."""

    def over() -> bool:
        return estimates.work >= work or bool(estimates.clock.ended())

    while not over() and not choice.is_open.all():
        before = choice
        for base in _least_missed(estimates, choice):
            if choice is not before or over():
                break
            choice = with_one_more(estimates, base, choice, TRIED_TO_EXCHANGE)
        if choice is before:
            break
    return choice
