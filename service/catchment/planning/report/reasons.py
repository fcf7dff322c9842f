"""Why a postcode is not at its nearest retailer, and why it moved. Each reason is read off the final plan."""

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Bools, Floats, Ints
from catchment.model.notice import text
from catchment.model.report import Change, Plan, Transfer
from catchment.planning.instance.arrays import Instance


def _worded(
    instance: Instance, prefix: str, cases: dict[str, Bools], otherwise: str, first: Ints, second: Ints
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Per row, the code and the text of the first case that holds. Texts name the retailers `first` and `second`."""
    keys, retailers = [*cases, otherwise], instance.region.retailers
    case = np.select(list(cases.values()), range(len(cases)), len(cases))
    kinds, kind = np.unique((case * len(retailers) + first) * len(retailers) + second, return_inverse=True)
    codes, texts = np.empty(len(kinds), object), np.empty(len(kinds), object)
    for place, (key, a, b) in enumerate(zip(*np.unravel_index(kinds, (len(keys), *[len(retailers)] * 2)), strict=True)):
        codes[place] = keys[key].partition(".")[0]
        texts[place] = text(f"{prefix}.{keys[key]}", first=retailers.label(a), second=retailers.label(b))
    return tuple(codes[kind].tolist()), tuple(texts[kind].tolist())


def _lacks_room(instance: Instance, items: Ints, retailer: Ints, room: Floats) -> Bools:
    return instance.problem.volume[items] > room[retailer] + 0.9 * TOLERANCE_M3


def assignment_reasons(
    instance: Instance, retailer: Ints, nearest: Ints, room: Floats, otherwise: str
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """`room` is what each retailer has left. `otherwise` is the reason where a nearer retailer could take the row."""
    everywhere, items, rule = instance.everywhere, np.arange(len(retailer)), instance.nearest_rule
    closed, barred = instance.region.retailers.closed[nearest], everywhere.barred.find(items, nearest) != NONE
    beyond = everywhere.metres(items, np.maximum(retailer, 0)) > everywhere.metres(items, rule)
    full = beyond & _lacks_room(instance, items, rule, room)
    cases = {
        "unassigned": retailer == NONE,
        "nearest": retailer == nearest,
        "locked": instance.locked,
        "closed": closed & ~beyond,
        "barred": barred & ~beyond,
        "closed.full": closed & full,
        "barred.full": barred & full,
        "full": full,
        "current" if otherwise == "current" else "stability": retailer == everywhere.current,
    }
    return _worded(instance, "reason", cases, otherwise, nearest, rule)


def changes(instance: Instance, plan: Plan, was_over: Bools, room: Floats, otherwise: str) -> tuple[Change, ...]:
    """The rows that leave their current retailer. `was_over` marks the retailers that the current plan overloads."""
    rows = np.flatnonzero((plan.current != NONE) & (plan.current != plan.retailer))
    old, new = plan.current[rows], plan.retailer[rows]
    everywhere, full = instance.everywhere, _lacks_room(instance, rows, old, room)
    cases = {
        "closed": instance.region.retailers.closed[old],
        "barred": everywhere.barred.find(rows, old) != NONE,
        "unlisted": ~everywhere.allows(rows, old),
        "too_far": plan.current_m[rows] > instance.problem.reach[rows],
        "nearer": plan.distance_m[rows] < plan.current_m[rows],
        "full": was_over[old] & full,
        "make_room": full,
    }
    codes, texts = _worded(instance, "change", cases, otherwise, old, new)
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
