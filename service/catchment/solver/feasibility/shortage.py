"""The least-stretched limits under which every item gets a shop.

Local trouble raises only the limits that it must. A region that is short as a whole gets one factor on every shelf.
Where there is room but the items are too large to share out, the total overload is kept small.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.random import Generator

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.solver.clock import Clock
from catchment.solver.feasibility.least_overload import least_overloaded
from catchment.solver.feasibility.max_flow import least_cut, merged
from catchment.solver.feasibility.packing import pack
from catchment.solver.lp.infeasibility import Bottleneck
from catchment.solver.lp.pricing import cheapest, cheapest_pairs, nearest
from catchment.solver.lp.relaxation import Relaxation, relax
from catchment.solver.plan_difference import components
from catchment.solver.problem import Pairs, Problem
from catchment.solver.proof.highs_mip import solve_exactly

MARGIN = 0.002
"""Added to the factor at which divided items would just fit, since whole ones need some slack."""
PRECISION = 0.002
EXACT_PAIRS = 1500
EXACT_NODES = 300
PROVEN_M3 = 1e-6
"""A bound on the overload above this is no rounding error."""

Divide = Callable[[Problem], Relaxation | Bottleneck | None]
"""Tells whether divided items fit: by the LP, or by a flow, which has nothing to show if they do."""


@dataclass(frozen=True, eq=False)
class Shelves:
    """At a factor f, a shop holds max(f × space − reserved, 0)."""

    space: Floats
    reserved: Floats

    def at(self, factor: float) -> Floats:
        return np.maximum(factor * self.space - self.reserved, 0.0)

    def take(self, shops: Ints | Bools) -> "Shelves":
        return Shelves(self.space[shops], self.reserved[shops])

    def factor_for(self, volume: float, limit: Floats | float = 0.0) -> float:
        """The least factor at which these shops, none below `limit`, hold this volume. Some shop must have space."""
        low, high = 0.0, (volume + self.reserved.sum()) / self.space.sum()
        for _ in range(64):
            middle = (low + high) / 2
            low, high = (low, middle) if np.maximum(self.at(middle), limit).sum() >= volume else (middle, high)
        return high


@dataclass(frozen=True, eq=False)
class Limits:
    """What a plan is solved against. `proven` says that no plan fits the usable space.

    `oversized` are the items too large for any of their shops, and `hosts` the shops that they are held to, if any.
    No plan has less total overload than `least_overload`.
    """

    limit: Floats
    factor: float = 1.0
    proven: bool = False
    oversized: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    hosts: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    least_overload: float = 0.0

    def applied(self, problem: Problem) -> Problem:
        """The problem under these limits, with each oversized item at its host."""
        limited = problem.with_limit(self.limit)
        return limited.pinned(self.oversized, self.hosts) if len(self.hosts) else limited


def _single_shop_items(problem: Problem) -> tuple[Bools, Floats]:
    """The items that have only one shop, though the region has more, and the load that they bring."""
    if not problem.restricted or problem.shops == 1:
        return np.zeros(problem.items, bool), np.zeros(problem.shops)
    shops = cheapest(problem, np.zeros(problem.shops), 2)[0]
    bound = shops[:, 1] == NONE
    return bound, np.bincount(shops[bound, 0], problem.volume[bound], problem.shops).astype(float)


def _local_limits(problem: Problem) -> Limits:
    """Room for the items that have only one shop, and for those too large for any."""
    bound, load = _single_shop_items(problem)
    suspects = np.flatnonzero(problem.volume > problem.limit.min())
    oversized = suspects[cheapest(problem.take(suspects), np.zeros(problem.shops), 1, problem.limit)[0][:, 0] == NONE]
    room = problem.limit - load
    proven = bool(len(oversized) or (room < -TOLERANCE_M3).any())
    if len(oversized) > problem.shops and problem.short:  # Then it is the shops that are too small.
        oversized = oversized[:0]
    oversized = oversized[np.argsort(-problem.volume[oversized], kind="stable")]
    hosts = np.empty(len(oversized), np.int64)
    large, shops = problem.take(oversized), np.arange(problem.shops)
    for place, item in enumerate(oversized):
        own = np.full(problem.shops, place)
        left = np.where(large.allows(own, shops), room.round(9), -np.inf)
        hosts[place] = np.where(left == left.max(), large.costs(own, shops), np.inf).argmin()
        room[hosts[place]] -= 0.0 if bound[item] else problem.volume[item]
    limit = np.where(room < -TOLERANCE_M3, problem.limit - room, problem.limit)
    # Among other large items, a host's extra room may serve another item better.
    return Limits(limit, 1.0, proven, oversized, hosts[:0] if problem.coarse or problem.few_items else hosts)


def _districts(problem: Problem, bottleneck: Bottleneck) -> list[tuple[Ints, Problem]]:
    """The bottleneck's shops in groups that share no item, each with the problem of its own items, where short."""
    shops = np.flatnonzero(bottleneck.shops)
    inside = problem.take(np.flatnonzero(bottleneck.items)).among(shops)
    most, listed = max(4_000_000 // inside.items, 8), inside.listed.sizes.all()
    pairs = inside.listed if listed else cheapest_pairs(inside, np.zeros(inside.shops), most)
    home = pairs.shop[pairs.start[:-1]]
    complete = listed or inside.shops <= most or pairs.sizes.max() < most
    label = components(inside.shops, home[pairs.item], pairs.shop) if complete else np.zeros(inside.shops, np.int64)
    groups = ((np.flatnonzero(label == own), np.flatnonzero(label[home] == own)) for own in np.unique(label[home]))
    districts = ((shops[group], inside.take(items).among(group)) for group, items in groups)
    return [(group, district) for group, district in districts if district.short]


def _relieved(problem: Problem, shelves: Shelves, clock: Clock, divide: Divide) -> tuple[Floats, Relaxation | None]:
    """Limits that the LP can meet, with that LP. Each district is stretched evenly, and its worst parts further."""
    limit = problem.limit.copy()
    while not clock.overdue():
        if problem.with_limit(limit).short:
            limit = _evenly(problem.with_limit(limit), shelves, clock, divide)
        answer = divide(problem.with_limit(limit))
        if not isinstance(answer, Bottleneck):
            return limit, answer
        for shops, district in _districts(problem.with_limit(limit), answer):
            limit[shops] = _relieved(district, shelves.take(shops), clock, divide)[0]
    return limit, None


def _evenly(problem: Problem, shelves: Shelves, clock: Clock, divide: Divide) -> Floats:
    """One stretch for all these shops or, where a part of them needs more than that, the stretch of that part only."""
    volume, limit = problem.volume.sum(), problem.limit.copy()
    if not shelves.space.any():
        return np.maximum(limit, problem.loads(nearest(problem)))
    factor = shelves.factor_for(volume, limit)
    even = np.maximum(limit, shelves.at(factor + (MARGIN if problem.shops > 1 else 0.0)))
    answer = divide(problem.with_limit(even)) if problem.restricted else None
    if not isinstance(answer, Bottleneck):
        return even
    for shops, district in _districts(problem.with_limit(even), answer):
        limit[shops] = _relieved(district.with_limit(limit[shops]), shelves.take(shops), clock, divide)[0]
    return limit


def _divisible(problem: Problem, shelves: Shelves, clock: Clock, lp: bool) -> tuple[Floats, Relaxation | None]:
    """Rules can leave many districts short, one within another. Flows find those sooner than LPs do."""
    if lp and isinstance(answer := relax(problem, clock), Relaxation):
        return problem.limit, answer
    if problem.restricted and (few := merged(problem)):
        problem = problem.with_limit(_relieved(few, shelves, clock, least_cut)[0])
        if not lp:
            return problem.limit, None
    return _relieved(problem, shelves, clock, lambda part: relax(part, clock) if lp or part.restricted else None)


def make_room(problem: Problem, shelves: Shelves, clock: Clock, *, lp: bool = True) -> tuple[Limits, Relaxation | None]:
    """Limits under which divided items fit and, with `lp`, the LP of `limits.applied(problem)` unless time ran out."""
    limits = _local_limits(problem)
    local = limits.applied(problem)
    if local.short:
        clock.tell("shortage")
    limit, relaxation = _divisible(local, shelves, clock, lp)
    raised = (limit > local.limit) & (shelves.space > 0)
    if not (limit > local.limit).any():
        return limits, relaxation
    factor = 1.0
    if local.short and raised.any():
        factor = float(((limit + shelves.reserved)[raised] / shelves.space[raised]).min())
    whole = np.maximum(limit, shelves.at(factor))
    unchanged = np.allclose(whole, limit, rtol=0, atol=1e-12)
    return replace(limits, limit=whole, factor=factor, proven=True), relaxation if unchanged else None


def find_fit(problem: Problem, plan: Ints, price: Floats, rng: Generator, clock: Clock) -> tuple[Ints, bool]:
    """The least overloaded plan found, and whether it is proven that none fits."""
    plan = pack(problem, plan, price, rng, clock)
    if problem.fits(plan) or problem.items * problem.shops > EXACT_PAIRS or clock.ended():
        return plan, False
    pairs = cheapest_pairs(problem, price, problem.shops, problem.limit)
    finish = solve_exactly(problem, pairs._replace(value=np.zeros(len(pairs.shop))), None, clock, EXACT_NODES)
    return plan if finish.plan is None else finish.plan, finish.bound == np.inf


def _is_local(problem: Problem, plan: Ints, price: Floats, rng: Generator, clock: Clock) -> bool:
    """Whether the trouble is in a few shops only, or comes from where items may go."""
    if 5 * np.count_nonzero(problem.loads(plan) > problem.limit + TOLERANCE_M3) < problem.shops:
        return True
    no_pairs = Pairs.empty(problem.items)
    free = problem._replace(reach=np.full(problem.items, np.inf), barred=no_pairs, listed=no_pairs)
    return problem.restricted and free.fits(pack(free, plan, price, rng, clock))


def stretch_until_packed(
    problem: Problem, shelves: Shelves, limits: Limits, plan: Ints, price: Floats, rng: Generator, clock: Clock
) -> tuple[Limits, Ints]:
    """Limits with a plan that fits them, where divided items fit `limits` but whole ones were not seen to."""
    clock.tell("shortage")
    current, lumpy = limits.applied(problem), problem.large_items or problem.few_items
    if lumpy and limits.factor == 1:
        plan, least = least_overloaded(problem, plan, clock)
        load, proven = problem.loads(plan), limits.proven or least > PROVEN_M3
        limit = np.where(load > problem.limit + TOLERANCE_M3 / 2, load, problem.limit)
        return Limits(limit, 1.0, proven, limits.oversized, least_overload=least), plan
    if lumpy:
        plan, rng = least_overloaded(current, plan, clock)[0], np.random.default_rng(0)
    elif limits.factor > 1:  # A district that is stretched further than the rest must not set the factor for all.
        apart = limits.limit > shelves.at(limits.factor + PRECISION)
        limits = replace(limits, limit=np.maximum(limits.limit, apart * problem.loads(plan)))
        current = limits.applied(problem)
    if shelves.space.any() and (limits.factor > 1 or not _is_local(current, plan, price, rng, clock)):
        low, high, witness = limits.factor, _factor_of(plan, current, shelves), plan
        while high - low > PRECISION and not clock.ended():
            trial = current.with_limit(np.maximum(limits.limit, shelves.at((low + high) / 2)))
            found = find_fit(trial, witness, price, rng, clock)[0]
            if trial.fits(found):
                high, witness = min((low + high) / 2, _factor_of(found, current, shelves)), found
            else:
                low = (low + high) / 2
        factor = max(high, limits.factor)
        limits, plan = replace(limits, limit=np.maximum(limits.limit, shelves.at(factor)), factor=factor), witness
    load = problem.loads(plan)
    return replace(limits, limit=np.where(load > limits.limit + TOLERANCE_M3 / 2, load, limits.limit)), plan


def _factor_of(plan: Ints, problem: Problem, shelves: Shelves) -> float:
    """The factor at which a plan fits, counting only shops over their limit. Those without space add one to try."""
    load = problem.loads(plan)
    over = load > problem.limit + TOLERANCE_M3
    space, reserved = (np.where(shelves.space > 0, own, own[shelves.space.argmax()]) for own in vars(shelves).values())
    stranded = load[over & (shelves.space == 0)].sum()
    return float(((load + stranded + reserved) / space)[over | (stranded > 0)].max(initial=1.0))
