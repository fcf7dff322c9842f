"""Regions and results built by hand, so that these tests need no solver."""

from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np

from catchment.model.arrays import NONE
from catchment.model.notice import Notice
from catchment.model.region import Bar, Distances, Postcodes, Region, Retailers, Scenario, Shelf, ShopChange
from catchment.model.report import (
    Advice,
    Change,
    Enlargement,
    Generation,
    Loads,
    Plan,
    Report,
    Search,
    Site,
    Summary,
    Transfer,
)
from catchment.model.settings import Settings
from catchment.model.studies import Bounds, Comparison, IntegerBound, LevelBounds, Outcome

MADE_AT = datetime(2026, 3, 2, 9, 30, tzinfo=UTC)
X, Y = 112_000.0, 400_000.0


def region_at(homes, shops, capacity=100.0, **settings):
    """Places are (east, north) in metres from a spot in Breda. Each postcode has 1 + 1 parcels of 0.1 m³."""
    homes, shops = np.array(homes, float) + np.array([X, Y]), np.array(shops, float) + np.array([X, Y])
    count = len(homes)
    codes = tuple(f"{1011 + n // 100}{'ABCDEGHJKL'[n // 10 % 10]}{'ABCDEGHJKL'[n % 10]}" for n in range(count))
    ids = tuple(f"R{n + 1}" for n in range(len(shops)))
    blank, zero = ("",) * len(ids), np.zeros(len(ids))
    amounts = np.ones((count, 2)), np.full((count, 2), 0.1)
    return Region(
        Retailers(ids, blank, blank, *shops.T, zero + capacity, zero, zero > 0),
        Postcodes(codes, *homes.T, *amounts, True, np.full((count, 2), NONE), np.zeros(count, bool)),
        Settings(**settings),
    )


def awkward_region():
    """Every table and kind of value, with text that spreadsheets like to change."""
    plain = region_at([(0, 0), (100, 0), (900, 0), (1000, 1 / 3)], [(0, 10), (1000, 10), (500, 400), (300, 300)])
    retailers = replace(
        plain.retailers,
        ids=("007", "=1+1", "7E3", "R&D <4>"),
        names=("'t Hoekje", '=HYPERLINK("x")', "Café _x0041_ Ünal 商店", ""),
        postcodes=("1011AA", "", "", ""),
        typed_m3=np.array([0.7, np.nan, np.nan, 2.0]),
        reserved_m3=np.array([0.1, 0.05, 0, 0]),
        closed=np.array([False, False, False, True]),
        extra={"Manager's note": ("+31 76", None, "one\ntwo", "@home"), "Rent": (1200.5, 0.0, None, True)},
    )
    postcodes = replace(
        plain.postcodes,
        current=np.array([[0, 0], [3, 3], [1, 2], [NONE, NONE]]),
        locked=np.array([True, False, False, False]),
        extra={"Street": ("Markt", None, "3-4", "0012")},
    )
    return Region(
        retailers,
        postcodes,
        Settings(alpha=0.85, beta=0.9, default_capacity_m3=3.0, max_distance_m=2500.0, levels=("pc5", "pc6"), rho=0.3),
        shelves=(Shelf("=1+1", 100, 50, 40, 3, date.today()), Shelf("=1+1", 120, 50, 45)),
        distances=Distances(np.array([0, 0]), np.array([0, 1]), np.array([12.5, 1400.0])),
        barred=(Bar("1011AB", 2),),
        scenarios=(
            Scenario("-5% and a swap", -5.0, (ShopChange("7E3", True), ShopChange("N1", None, 4.0, X, Y)), beta=1.0),
            Scenario("Split", split_flows=True),
        ),
    )


def _plan(region, chosen):
    homes, shops = region.postcodes, region.retailers
    split = region.settings.split_flows
    rows = np.repeat(np.arange(len(homes)), 2 if split else 1)
    parcels, volume = (a.ravel() if split else a.sum(axis=1) for a in (homes.parcels, homes.volume_m3))
    far = np.hypot(homes.x[rows, None] - shops.x, homes.y[rows, None] - shops.y)
    rule = np.where(shops.closed, np.inf, far).argmin(axis=1)
    chosen = rule if chosen is None else np.array(chosen)
    current = homes.current.ravel() if split else homes.current[:, 0]

    def metres(to):
        return np.where(to == NONE, np.nan, far[np.arange(len(rows)), to])

    flow = np.tile([1, 2], len(homes)) if split else np.zeros(len(rows), int)
    nearest = far.argmin(axis=1)
    reasons = tuple(np.where(chosen == nearest, "nearest", "full").tolist())
    trip = chosen, metres(chosen), nearest, metres(nearest), rule, current, metres(current)
    return Plan(rows, flow, parcels, volume, *trip, reasons, tuple(f"Because: {reason}" for reason in reasons))


def _loads(region, plan):
    def total(to, weights):
        return np.bincount(to[to >= 0], weights[to >= 0], len(region.retailers)).astype(float)

    usable, load = region.usable_m3, total(plan.retailer, plan.volume_m3)
    parcels = total(plan.retailer, plan.parcels)
    with np.errstate(all="ignore"):
        used = np.where(usable > 0, load / usable, np.nan)
        trip = total(plan.retailer, plan.parcels * plan.distance_m) / parcels
    others = total(plan.nearest_rule, plan.volume_m3), total(plan.current, plan.volume_m3)
    count = total(plan.retailer, np.ones(len(plan))).astype(int)
    return Loads(usable, np.maximum(usable, load), load, used, *others, 0 * usable, count, parcels, trip)


def report_of(region, chosen=None, *, operation="solve", warnings=(), **summary):
    """The plan that gives each row the retailer in `chosen`, or its nearest open one."""
    plan = _plan(region, chosen)
    loads, given = _loads(region, plan), plan.retailer >= 0
    average = float(np.average(plan.distance_m[given], weights=plan.parcels[given]))
    over = (loads.load_m3 > loads.usable_m3 + 1e-7).any()
    moved = np.flatnonzero((plan.current >= 0) & (plan.current != plan.retailer)).tolist()
    pairs = sorted({(int(plan.current[row]), int(plan.retailer[row])) for row in moved})
    usual = Summary(average, 0.8 * average, average, average - 0.2, average - 0.11, 0.01, 1.0, False, 1.25, "stalled")
    return Report(
        operation,
        region,
        MADE_AT,
        "incomplete" if not given.all() else "over_capacity" if over else "feasible",
        replace(usual, **summary),
        plan,
        loads,
        tuple(warnings),
        tuple(Change(row, "closed", "Its shop is closed.") for row in moved),
        tuple(Transfer(source, target, 1, 2.0, 0.2, -5.0) for source, target in pairs),
    )


def full_report():
    """One with something on every sheet."""
    warning = Notice("nearly_full", "'t Hoekje is nearly full.", retailer_id="007")
    report = report_of(awkward_region(), warnings=[warning], current_distance_m=410.0, moved_postcodes=1)
    generations = (
        Generation(0, 0.1, 0, None, None, None),
        Generation(1, 0.2, 8, 80.0, 90.0, 120.0),
        Generation(2, 0.3, 9, 70.0, 72.0, 75.0),
    )
    site = Site("1011AB", X + 100, Y, 3.0, 12.5, 0.0, 2.0, 0.2, ("1011AA", "1011AB"))
    return replace(
        report,
        search=Search("classic", "pc5", 65.0, generations, (("007", "=1+1"), ("7E3",))),
        advice=Advice((Enlargement("007", 1.0, 9.0, 7.5, 0.0),), (site,)),
    )


def bounds_of(region):
    levels = (
        LevelBounds(
            "pc4", 1, 400.0, None, IntegerBound(None, None, False, ""), "CBC", 0.1, 0.1, "No shop is so large."
        ),
        LevelBounds("pc5", 2, 60.0, 71.0, IntegerBound(80.0, 80.0, True, "CBC"), "CBC", 0.1, 0.2, ""),
        LevelBounds("pc6", 4, 55.0, 61.0, IntegerBound(62.58, 64.0, False, "HiGHS"), "CBC", 0.1, 0.3, ""),
    )
    return Bounds(region, MADE_AT, levels, (Notice("old_survey", "The survey is old.", "Shelves!F2"),), 0.6)


def comparison_of(region):
    first = region.retailers.ids[0]
    base = Outcome("As it is", "", "optimal", 55.0, 0.0, 55.0, 0, 0.0, 0, 0.0, 1.0, None, 8.9, first, 40.0, "optimal")
    busy = replace(base, scenario="+50%", status="over_capacity", overloaded_retailers=1, distance_change_m=12.0)
    return Comparison(region, MADE_AT, (base, busy), (), 0.4)
