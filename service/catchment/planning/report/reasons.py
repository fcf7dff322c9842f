"""Why a postcode is not at its nearest retailer, and why it moved. Each reason is read off the final plan."""

import re
from dataclasses import dataclass

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.model.notice import text
from catchment.model.report import Change, Plan, Transfer
from catchment.planning.instance.arrays import Instance
from catchment.planning.instance.islands import crossing
from catchment.planning.report.giving_way import WHYS, why_these
from catchment.solver.postprocess.stability import PLAINLY_NEARER_M


@dataclass(frozen=True, eq=False)
class Circumstances:
    """Per retailer, what is left below its limit (`room`), and the same if it kept nothing for busy days (`space`).

    `otherwise` is the reason where a nearer retailer could take a row. `untidied` has the retailers before tidying.
    """

    room: Floats
    space: Floats
    otherwise: str
    untidied: Ints | None = None

    def tidied_away(self, retailer: Ints, rows: Ints) -> Bools:
        """Whether these rows were at these retailers until the areas were tidied."""
        return np.zeros(len(rows), bool) if self.untidied is None else self.untidied[rows] == retailer


def _worded(
    instance: Instance, prefix: str, cases: dict[str, Bools], otherwise: str, first: Ints, second: Ints, why: Ints
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Per row, the code and the text of the first case that holds. Texts name the retailers `first` and `second`.

    Those about a lack of room go on with `why` it is this row that gives way.
    """
    keys, retailers = [*cases, otherwise], instance.region.retailers
    case = np.select(list(cases.values()), range(len(cases)), len(cases))
    crowded = np.array([bool(re.search("(full|buffer|make_room)$", name)) for name in keys])
    endings = [*(". " + text(f"gives_way.{word}") for word in WHYS), ""]
    shape = (len(keys), len(retailers), len(retailers), len(endings))
    parts = case, first, second, np.where(crowded[case], why, len(WHYS))
    kinds, kind = np.unique(np.ravel_multi_index(parts, shape), return_inverse=True)
    codes, texts = np.empty(len(kinds), object), np.empty(len(kinds), object)
    for place, (key, a, b, end) in enumerate(zip(*np.unravel_index(kinds, shape), strict=True)):
        codes[place] = keys[key].partition(".")[0]
        texts[place] = text(f"{prefix}.{keys[key]}", first=retailers.label(a), second=retailers.label(b)) + endings[end]
    return tuple(codes[kind].tolist()), tuple(texts[kind].tolist())


def _lacks_room(instance: Instance, items: Ints, retailer: Ints, room: Floats) -> Bools:
    return instance.problem.volume[items] > room[retailer] + 0.9 * TOLERANCE_M3


def _kept_apart(instance: Instance, items: Ints, retailer: Ints) -> Bools:
    return crossing(instance.region, instance.postcode[items], retailer) & instance.region.settings.keep_islands


def _left_out(instance: Instance, retailer: Ints) -> Bools:
    region, ids = instance.region, set(instance.region.left_out)
    return np.array([each in ids for each in region.retailers.ids])[retailer]


def assignment_reasons(
    instance: Instance, retailer: Ints, nearest: Ints, state: Circumstances
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    everywhere, items, rule = instance.everywhere, np.arange(len(retailer)), instance.nearest_rule
    closed, barred = instance.region.retailers.closed[nearest], everywhere.barred.find(items, nearest) != NONE
    overseas, left_out = barred & _kept_apart(instance, items, nearest), _left_out(instance, nearest)
    detour = everywhere.metres(items, np.maximum(retailer, 0)) - everywhere.metres(items, rule)
    beyond, tidied, scored = detour > 0, state.tidied_away(rule, items), state.otherwise == "current"
    full = beyond & _lacks_room(instance, items, rule, state.space)
    buffer = beyond & ~tidied & _lacks_room(instance, items, rule, state.room)
    kept, penalty = (retailer == everywhere.current) & ~tidied, everywhere.penalty * ~everywhere.newcomer[rule]
    cases = {
        "unassigned": retailer == NONE,
        "nearest": retailer == nearest,
        "locked": instance.locked,
        "left_out": left_out & ~beyond,
        "closed": closed & ~beyond,
        "island": overseas & ~beyond,
        "barred": barred & ~beyond,
        "left_out.full": left_out & full,
        "closed.full": closed & full,
        "island.full": overseas & full,
        "barred.full": barred & full,
        "full": full,
        "current": np.full(len(items), scored),
        "stability.reluctant": kept & (detour <= penalty) & (penalty > 0),
        "left_out.buffer": left_out & buffer,
        "closed.buffer": closed & buffer,
        "island.buffer": overseas & buffer,
        "barred.buffer": barred & buffer,
        "buffer": buffer,
        "stability": kept & (detour <= np.maximum(penalty, PLAINLY_NEARER_M)),
    }
    rows, why = np.flatnonzero((full | buffer) & (retailer != NONE)), np.zeros(len(items), np.int64)
    why[rows] = why_these(instance, retailer, rows, rule[rows], tidied[rows], scored)
    return _worded(instance, "reason", cases, state.otherwise, nearest, rule, why)


def changes(instance: Instance, plan: Plan, was_over: Bools, state: Circumstances) -> tuple[Change, ...]:
    """The rows that leave their current retailer. `was_over` marks the retailers that the current plan overloads."""
    rows = np.flatnonzero((plan.current != NONE) & (plan.current != plan.retailer))
    old, new, everywhere = plan.current[rows], plan.retailer[rows], instance.everywhere
    full, tidied = _lacks_room(instance, rows, old, state.space), state.tidied_away(old, rows)
    barred = everywhere.barred.find(rows, old) != NONE
    far = plan.current_m[rows] > instance.problem.reach[rows]
    cases = {
        "left_out": _left_out(instance, old),
        "closed": instance.region.retailers.closed[old],
        "island": barred & _kept_apart(instance, rows, old),
        "barred": barred,
        "unlisted": ~everywhere.allows(rows, old),
        "too_far": far & (plan.current_m[rows] > (instance.region.settings.max_distance_m or np.inf)),
        "too_far.detour": far,
        "nearer": plan.distance_m[rows] < plan.current_m[rows],
        "full": was_over[old] & full,
        "make_room": full,
        "tidy": tidied,
        "buffer": _lacks_room(instance, rows, old, state.room),
    }
    crowded, why = (full | cases["buffer"]) & ~cases["closed"], np.zeros(len(rows), np.int64)
    why[crowded] = why_these(instance, plan.retailer, rows[crowded], old[crowded], tidied[crowded], False)
    codes, texts = _worded(instance, "change", cases, state.otherwise, old, new, why)
    return tuple(map(Change, rows.tolist(), codes, texts))


def transfers(plan: Plan, moved: tuple[Change, ...]) -> tuple[Transfer, ...]:
    """The changes added up per pair of retailers, largest first."""
    rows = np.array([change.row for change in moved], np.int64)
    pairs, pair = np.unique(plan.current[rows] << 32 | plan.retailer[rows], return_inverse=True)
    parcels, volume = np.bincount(pair, plan.parcels[rows]), np.bincount(pair, plan.volume_m3[rows])
    longer = np.bincount(pair, plan.parcels[rows] * (plan.distance_m[rows] - plan.current_m[rows]))
    postcodes = np.bincount(np.unique(pair << 32 | plan.postcode[rows]) >> 32)
    columns = (pairs >> 32, pairs & 0xFFFFFFFF, postcodes, parcels, volume, longer / np.where(parcels > 0, parcels, 1))
    found = map(Transfer, *(column.tolist() for column in columns))
    return tuple(sorted(found, key=lambda transfer: -transfer.parcels))
