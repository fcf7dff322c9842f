"""Recomputes every claim of a plan from its request. It imports nothing of the product, and reads only JSON.

The bound needs no trust in the solver. For any prices ≥ 0, no plan within the limits costs less than

    Σ_rows min_shops (cost + price × volume) − Σ_shops price × limit

so the result's prices either prove its LP bound over all allowed pairs, or they do not. A `lower_bound_m` above that
comes without a certificate: it is only held to lie between the LP bound and the plan. The bounds of a choice
are over every set of shops, and so may be lower.

A request must give RD coordinates and typed capacities, under the English names.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

FITS_M3 = 1e-7
OPTIMAL_GAP = 1e-6
ROWS_AT_ONCE = 2000
PRACTICAL = {"alpha": 0.85, "overflow_cost_m": 20000, "max_detour_m": 2000, "move_penalty_m": 1000}


class FalseClaim(AssertionError):
    """The result says something that does not follow from the request."""


@dataclass(frozen=True)
class Figures:
    """Metres are averages per parcel. `moved` counts the rows that leave a shop which is still open."""

    average_m: float
    objective_m: float
    lp_bound_m: float
    overload_m3: float
    moved: int

    @property
    def above_lp_percent(self):
        return 100 * (self.objective_m / self.lp_bound_m - 1)


def _hold(truth, claim):
    if not truth:
        raise FalseClaim(claim)


def _agree(claimed, found, what, slack=1e-6):
    _hold(np.allclose(claimed, found, rtol=1e-7, atol=slack), f"{what}: {claimed} is claimed, {found} is found")


def _column(rows, name):
    return np.array([row.get(name) or 0 for row in rows], float)


def _demand(home, flow):
    """Parcels and m³ of one flow, or of both."""
    flows = ("2tna", "asia") if flow == "both" else (flow,)
    parcels, volume = (sum(home.get(name.format(own)) or 0 for own in flows) for name in ("parcels_{}", "volume_{}_m3"))
    if flow == "both" and not (parcels or volume):
        return home.get("parcels") or 0, home.get("volume_m3") or 0
    return parcels, volume


class _Request:
    """A row is what goes to one shop: a postcode, or one of its flows."""

    def __init__(self, body):
        given = {name: value for name, value in body.get("settings", {}).items() if value is not None}
        self.settings = (PRACTICAL if given.get("style") == "practical" else {}) | given
        if self.settings.get("max_detour_m") == "none":
            del self.settings["max_detour_m"]
        shops, flows = body["retailers"], ("2tna", "asia") if self.settings.get("split_flows") else ("both",)
        self.number = {shop["retailer_id"]: n for n, shop in enumerate(shops)}
        self.closed, self.shop_x, self.shop_y = _column(shops, "closed") > 0, _column(shops, "x"), _column(shops, "y")
        space = self.settings.get("alpha", 1) * self.settings.get("beta", 1) * _column(shops, "capacity_m3")
        self.usable = np.where(self.closed, 0, np.maximum(space - _column(shops, "reserved_m3"), 0))

        rows = [(home, flow) for home in body["postcodes"] for flow in flows]
        homes = [home for home, _ in rows]
        self.keys = [(home["postcode"], flow) for home, flow in rows]
        self.x, self.y, self.locked = _column(homes, "x"), _column(homes, "y"), _column(homes, "locked") > 0
        self.parcels, self.volume = np.array([_demand(*row) for row in rows], float).T
        self.current = np.array([self._current(*row) for row in rows])
        self.roads, self.bars = defaultdict(dict), body.get("barred") or []
        for trip in body.get("distances") or []:
            self.roads[trip["postcode"]][self.number[trip["retailer_id"]]] = trip["distance_m"]

    def _current(self, home, flow):
        name = (flow == "asia" and home.get("current_retailer_id_asia")) or home.get("current_retailer_id")
        return self.number.get(name, -1)

    def trips(self, rows):
        """For a slice of rows and each shop: the metres, infinite where not allowed, and those with the penalty."""
        metres = np.hypot(self.x[rows, None] - self.shop_x, self.y[rows, None] - self.shop_y)
        for row, (code, _) in zip(metres, self.keys[rows], strict=True):
            if code in self.roads:
                row[:] = np.inf
                row[list(self.roads[code])] = list(self.roads[code].values())
            for bar in self.bars:
                if code.startswith(bar["postcode"]) or bar["postcode"].startswith(code):
                    row[self.number[bar["retailer_id"]]] = np.inf
        metres[:, self.closed] = np.inf
        current = self.current[rows, None]
        leaves = (current != np.arange(len(self.closed))) & (current >= 0) & ~self.closed[current]
        nearest = metres.min(axis=1, keepdims=True)
        longest = np.maximum(nearest, self.settings.get("max_distance_m", np.inf))
        longest = np.minimum(longest, nearest + self.settings.get("max_detour_m", np.inf))
        metres[np.where(self.locked[rows, None], leaves, metres > longest + 1e-9)] = np.inf
        if self.settings.get("style") == "practical":
            leaves &= np.isin(np.arange(len(self.closed)), self.current)
        return metres, metres + self.settings.get("move_penalty_m", 0) * leaves


def _plan(request, result):
    """Per row, its shop and the distance that is claimed for it."""
    given = {(row["postcode"], row["flow"]): row for row in result["assignments"]}
    once = len(result["assignments"]) == len(request.keys) and given.keys() == set(request.keys)
    _hold(once, "each postcode is assigned once")
    rows = [given[key] for key in request.keys]
    _hold(all(row["retailer_id"] in request.number for row in rows), "each shop is one of the request's")
    return np.array([request.number[row["retailer_id"]] for row in rows]), _column(rows, "distance_m")


def _measure(request, plan, price):
    """Per row: the plan's metres, those with the penalty, and the least cost of any shop at these prices."""
    found = np.empty((3, len(plan)))
    for first in range(0, len(plan), ROWS_AT_ONCE):
        rows = slice(first, first + ROWS_AT_ONCE)
        metres, counted = request.trips(rows)
        chosen, allowed = (np.arange(len(metres)), plan[rows]), np.isfinite(metres)
        priced = request.parcels[rows, None] * np.where(allowed, counted, 0) + request.volume[rows, None] * price
        found[:, rows] = metres[chosen], counted[chosen], np.where(allowed, priced, np.inf).min(axis=1)
    return found


def _check_loads(request, plan, shops, summary):
    """Gives the m³ by which each overloaded shop is over."""
    load, limit = np.bincount(plan, request.volume, len(shops)), _column(shops, "limit_m3")
    over = load > request.usable + FITS_M3
    _agree(_column(shops, "load_m3"), load, "loads")
    _agree(_column(shops, "usable_m3"), request.usable, "usable space")
    _hold((load <= limit + FITS_M3).all(), "each load is within its limit")
    buffered = request.settings.get("overflow_cost_m")
    _hold(buffered or (limit >= request.usable - FITS_M3).all(), "no limit is below the usable space")
    _hold(over.any() or (limit <= request.usable + FITS_M3).all(), "limits are raised only in a shortage")
    _hold([shop["over_capacity"] for shop in shops] == over.tolist(), "the shops over capacity are marked")
    _agree(summary["overloaded_retailers"], over.sum(), "shops over capacity")
    _agree(summary["overload_m3"], (load - request.usable)[over].sum(), "overload")
    return (load - request.usable)[over]


def _check_summary(result, figures, overloaded):
    summary, objective = result["summary"], figures.objective_m
    _agree(summary["average_distance_m"], figures.average_m, "average distance")
    _agree(summary["objective_m"], objective, "objective")
    lower = summary["lower_bound_m"]
    proven = min(figures.lp_bound_m, lower) if result.get("choice") else figures.lp_bound_m
    _agree(summary["lp_bound_m"], proven, "the bound that the prices prove", slack=1e-4)
    _hold(proven - 1e-4 <= lower <= objective * (1 + 1e-7) + 1e-4, "LP bound ≤ lower bound ≤ objective")
    if lower > 1e-4:
        _agree(summary["gap_percent"], max(100 * (objective / lower - 1), 0), "gap", slack=1e-4)
    _hold((result["status"] == "over_capacity") == overloaded, "the status says whether a shop is over capacity")
    _hold(result["status"] in ("optimal", "feasible", "over_capacity"), "the status is that of a whole plan")
    _hold(result["status"] != "optimal" or objective <= lower * (1 + OPTIMAL_GAP) + 1e-6, "optimal meets the bound")


def check(body, result):
    """The recomputed figures of a solve. Raises `FalseClaim` at the first claim that does not hold."""
    request, shops = _Request(body), result["retailers"]
    _hold([shop["retailer_id"] for shop in shops] == list(request.number), "each shop is listed, in input order")
    plan, claimed_m = _plan(request, result)
    price = _column(shops, "price")
    _hold((price >= 0).all(), "no price is negative")
    metres, counted, least = _measure(request, plan, price)
    _hold(np.isfinite(metres).all(), "each postcode is at a shop that it may use")
    _agree(claimed_m, metres, "distances")
    excess = _check_loads(request, plan, shops, result["summary"])

    parcels = request.parcels.sum()
    moved = np.flatnonzero((request.current >= 0) & (request.current != plan) & ~request.closed[request.current])
    figures = Figures(
        average_m=request.parcels @ metres / parcels,
        objective_m=request.parcels @ counted / parcels,
        lp_bound_m=(least.sum() - price @ _column(shops, "limit_m3")) / parcels,
        overload_m3=excess.sum(),
        moved=len(moved),
    )
    _check_summary(result, figures, overloaded=len(excess) > 0)
    return figures
