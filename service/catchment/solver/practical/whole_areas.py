"""Areas in one piece, each with its shop in it.

Areas fray because postcodes differ in volume per parcel: where space has a price, one with bulky parcels is sent on
while its neighbour stays. If neighbours count as equally bulky, each area of the LP is nearly a cell of a weighted
Voronoi diagram. Its loose pieces are then handed to the areas around them, and borders shift until everything fits.
"""

import numpy as np
from scipy.spatial import KDTree

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.solver.auto.params import MANY_ITEMS
from catchment.solver.clock import Clock
from catchment.solver.jit.threads import in_threads
from catchment.solver.overflow.convex_lp import relax_convex
from catchment.solver.overflow.curves import Curves
from catchment.solver.practical.corridors import with_corridors
from catchment.solver.practical.guidance import auction_step, choices_around, scarcity_prices
from catchment.solver.practical.local_search import (
    Landscape,
    State,
    attach,
    descend,
    make_landscape,
    make_state,
    push_out,
)
from catchment.solver.practical.pieces import AreaMap
from catchment.solver.problem import Pairs, Problem

NEIGHBOURS = 64
ITEMS_AT_ONCE = 8192
CORRIDOR_ROUNDS = 3
"""Each repeats the whole search for a small gain, so a problem of very many items has none."""


def evened(problem: Problem, flows: int) -> Problem:
    """The problem in which each item has the volume per parcel that is usual around it, within its flow."""
    weight = problem.parcels.copy()
    for flow in range(flows):
        items = flow + flows * np.flatnonzero(problem.volume[flow::flows] > 0)
        points = np.column_stack((problem.x[items], problem.y[items]))
        tree, ranks = KDTree(points), np.arange(1, min(NEIGHBOURS, len(items)) + 1)

        def usual(first: int, items: Ints = items, tree: KDTree = tree, ranks: Ints = ranks) -> Floats:
            around = items[tree.query(tree.data[first : first + ITEMS_AT_ONCE], ranks)[1]]
            return problem.parcels[around].sum(axis=1) / problem.volume[around].sum(axis=1)

        if len(items):
            weight[items] = problem.volume[items] * np.concatenate(
                in_threads(usual, range(0, len(items), ITEMS_AT_ONCE))
            )
    return problem._replace(parcels=weight)


def _anchored(problem: Problem, areas: AreaMap, plan: Ints) -> tuple[Ints, Bools]:
    """The plan with each shop's own postcode at that shop where it may be, and one anchor for each area.

    Of shops in one cell the nearest has it. An area without its shop's postcode is held by its largest piece.
    """
    plan, home, shops = plan.copy(), areas.home_items(), np.arange(problem.shops)
    able = problem.allows(home.ravel(), np.repeat(shops, areas.flows)).reshape(home.shape).all(axis=1)
    able &= problem.volume[home].sum(axis=1) <= problem.limit
    claims = shops[able][np.lexsort((plan[home[:, 0]][able] != shops[able], problem.metres(home[:, 0], shops)[able]))]
    owners = claims[np.unique(areas.home[claims], return_index=True)[1]]
    plan[home[owners]] = owners[:, None]
    anchor = np.zeros(problem.items, bool)
    anchor[home[owners]] = True
    others = np.flatnonzero(areas.in_largest_piece(plan, problem.parcels) & ~np.isin(plan, owners))
    others = others[np.argsort(problem.metres(others, plan[others]), kind="stable")]
    anchor[others[np.unique(plan[others] * areas.flows + others % areas.flows, return_index=True)[1]]] = True
    return plan, anchor


def _attached(areas: AreaMap, plan: Ints, anchor: Bools) -> Bools:
    piece = areas.pieces(plan)
    return np.isin(piece, piece[anchor])


def _sparing_small_items(problem: Problem, choices: Pairs) -> Pairs:
    """A move that only makes room pays at least the penalty of an average item, so that few postcodes do the work."""
    if not problem.penalty:
        return choices
    item, shop = choices.item, choices.shop
    current = problem.current[item]
    further = (current != NONE) & ~problem.newcomer[shop] & (problem.metres(item, shop) > problem.metres(item, current))
    missing = np.maximum(problem.parcels.mean() - problem.parcels, 0.0)
    return choices._replace(value=choices.value + further * problem.penalty * missing[item])


def _back_towards(problem: Problem, plan: Ints, fitting: Ints) -> Ints:
    """Send items of overloaded shops to their shop in a plan that fits, until this one fits too."""
    plan, away = plan.copy(), np.flatnonzero((plan != fitting) & (problem.volume > 0))
    while ((over := problem.loads(plan) - problem.limit - TOLERANCE_M3) > 0).any():
        items = away[(over[plan[away]] > 0) & (plan[away] != fitting[away])]
        items = items[np.argsort(plan[items], kind="stable")]
        before = np.cumsum(problem.volume[items]) - problem.volume[items]
        leaving = items[before - before[np.searchsorted(plan[items], plan[items])] < over[plan[items]]]
        plan[leaving] = fitting[leaving]
    return plan


def _made_to_fit(problem: Problem, land: Landscape, plan: Ints, fitting: Ints, scarcity: Floats) -> Ints:
    """Capacity comes first: the overload that no border passes on leaves as loose pieces, as few as was found."""
    off_the_map = land._replace(touching=Pairs.empty(problem.items))
    state = make_state(problem, plan)
    push_out(off_the_map, state, scarcity.copy(), auction_step(problem))
    return _back_towards(problem, state.plan, fitting)


def whole_areas(problem: Problem, curves: Curves, areas: AreaMap, fitting: Ints, price: Floats, clock: Clock) -> Ints:
    """A plan within the limits whose areas are as whole as was found. `fitting` is any plan within them."""
    even = evened(problem, areas.flows)
    guide = relax_convex(even, curves, clock, price)
    if guide is None or not guide.exact:
        return fitting
    plan, anchor = _anchored(even, areas, guide.rounded())
    choices = _sparing_small_items(even, choices_around(even, guide.price, plan, fitting))
    land = make_landscape(even, choices, curves, areas.both_ways(problem.items), anchor)
    scarcity = scarcity_prices(even, curves, guide.price)

    def joined(plan: Ints) -> State:
        state = make_state(even, plan, _attached(areas, plan, anchor))
        attach(land, state, guide.price, even.parcels, False)
        descend(land, state, scarcity)
        push_out(land, state, scarcity.copy(), auction_step(even))
        if not even.fits(state.plan):
            plan = _made_to_fit(even, land, state.plan, fitting, scarcity)
            state = make_state(even, plan, _attached(areas, plan, anchor))
            attach(land, state, guide.price, even.parcels, True)
        return state

    best = joined(plan)
    for _ in range(CORRIDOR_ROUNDS if problem.items <= MANY_ITEMS else 0):
        plan = with_corridors(land, best.plan, best.attached, areas.pieces(best.plan))
        if (plan == best.plan).all() or clock.ended():
            break
        trial = joined(plan)
        if problem.parcels[~trial.attached].sum() >= problem.parcels[~best.attached].sum():
            break
        best = trial
    descend(land, best, 0 * scarcity)
    return best.plan
