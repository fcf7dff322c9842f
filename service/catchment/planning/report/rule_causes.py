"""Warnings that name what causes an overload where there is space enough: a rule, or areas that are too large."""

import numpy as np

from catchment.model.arrays import NONE, TOLERANCE_M3, Ints
from catchment.model.notice import Notice, notice, text
from catchment.model.postcode_ranges import is_range, span
from catchment.model.region import Region
from catchment.planning.causes.binding_rules import Binding, binding_rules
from catchment.planning.causes.fitting import fit_divided, fit_packed, fit_whole
from catchment.planning.instance.arrays import LISTED_POSTCODES, Instance
from catchment.solver.clock import Clock
from catchment.solver.problem import Pairs

PC6_CHARACTERS = 6


def areas_too_large(instance: Instance, clock: Clock, *, unpacked: bool = False) -> list[Notice]:
    """Where divided PC4 or PC5 areas fit and whole ones do not. `unpacked` says that a solve found no plan to fit."""
    region, problem = instance.region, instance.problem
    coarse = (np.fromiter(map(len, region.postcodes.codes), np.int64) != PC6_CHARACTERS)[instance.postcode]
    if not coarse.any() or problem.short:
        return []
    if fit_divided(problem, clock) is None:  # A rule is in the way, and the areas may be so too.
        none, unpacked = Pairs.empty(problem.items), False
        problem = problem._replace(reach=np.full(problem.items, np.inf), barred=none, listed=none)
    if not coarse.all() and fit_packed(problem.take(np.flatnonzero(~coarse)), clock) is None:
        return []
    if (not unpacked and fit_packed(problem, clock) is not None) or clock.ended():
        return []
    largest = int(np.where(coarse, problem.volume, -1.0).argmax())
    code = instance.code(largest)
    level = "range" if is_range(code) else "pc4" if len(code) == 4 else "pc5"
    return [
        notice(
            f"areas_too_large.{level}",
            location=region.locate("postcodes", instance.postcode[largest], "postcode"),
            postcode=code,
            size=problem.volume[largest],
            volume=problem.volume.sum(),
            usable=problem.limit.sum(),
        )
    ]


def _overlap(one: str, other: str) -> bool:
    return span(one)[0] <= span(other)[1] and span(other)[0] <= span(one)[1]


def _some(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    shown, more = ", ".join(names[:LISTED_POSTCODES]), len(names) - LISTED_POSTCODES
    return text("cause.and_more", names=shown, count=more) if more > 0 else shown


def setting_place(region: Region, name: str) -> str:
    """Its cell, or the table to add it to. Without a table, or where the request set it, its name there."""
    if name in region.overridden:
        return name
    origin = region.origins.get("settings")
    if origin and origin.style == "json":
        return f"{origin.name}.{name}"
    return region.locate("settings", region.setting_rows.get(name), "value") or name


def _bar_rows(instance: Instance, binding: Binding) -> list[int]:
    codes: dict[int, set[str]] = {}
    for item, retailer in zip(binding.items.tolist(), binding.retailers.tolist(), strict=True):
        codes.setdefault(retailer, set()).add(instance.code(item))
    return [
        row
        for row, bar in enumerate(instance.region.barred)
        if any(_overlap(bar.area, code) for code in codes.get(bar.retailer, ()))
    ]


def _rule_warning(instance: Instance, binding: Binding, outcome: str) -> Notice:
    region = instance.region
    if binding.value is not None:
        place = setting_place(region, binding.rule)
        now, name = getattr(region.settings, binding.rule), text(f"field.{binding.rule}")
        key = "rule_causes_overload.limit"
        return notice(key, location=place, label=name, now=now, value=binding.value, outcome=outcome)
    if binding.rule == "island":
        return notice("rule_causes_overload.island", location=setting_place(region, "keep_islands"), outcome=outcome)
    row, label = int(instance.postcode[binding.items[0]]), region.retailers.label
    codes, retailer = [instance.code(item) for item in binding.items], int(binding.retailers[0])
    if binding.rule == "lock":
        cell, retailer = region.locate("postcodes", row, "locked"), int(instance.everywhere.current[binding.items[0]])
        key, names = "rule_causes_overload.lock", codes
    elif binding.rule == "bar":
        rows = _bar_rows(instance, binding)
        key, cell = "rule_causes_overload.bar", region.locate("barred", rows[0], "postcode") if rows else None
        bars = [region.barred[row] for row in rows]
        names = [text("cause.pair", postcode=bar.area, shop=label(bar.retailer)) for bar in bars]
    else:
        first = int(np.argmax(region.distances.postcode == row))
        key, cell = "rule_causes_overload.unlisted", region.locate("distances", first, "postcode")
        pairs = zip(codes, binding.retailers.tolist(), strict=True)
        names = [text("cause.pair", postcode=code, shop=label(shop)) for code, shop in pairs]
    subject = region.retailers.ids[retailer]
    return notice(key, location=cell, postcode=codes[0], retailer_id=subject, names=_some(names), outcome=outcome)


def _overfilled_by_locks(instance: Instance) -> list[Notice]:
    """Whatever else is wrong, these shops cannot fit while their locks stand."""
    region, problem = instance.region, instance.problem
    shop = np.where(instance.locked, problem.current, NONE)
    load = np.bincount(shop[shop != NONE], problem.volume[shop != NONE], problem.shops)
    return [
        notice(
            "rule_causes_overload.locks_alone",
            location=region.locate("postcodes", instance.postcode[np.argmax(shop == full)], "locked"),
            retailer_id=region.retailers.ids[instance.retailer[full]],
            shop=region.retailers.label(instance.retailer[full]),
            volume=load[full],
            usable=problem.limit[full],
        )
        for full in np.flatnonzero(load > problem.limit + TOLERANCE_M3)[:LISTED_POSTCODES]
    ]


def named_causes(instance: Instance, plan: Ints, clock: Clock) -> list[Notice]:
    """For a solve's plan that does not fit."""
    areas, cures = areas_too_large(instance, clock, unpacked=True), binding_rules(instance, plan, fit_whole, clock)
    outcome = None
    if areas and not cures and fit_divided(instance.problem, clock) is None:
        cures, outcome = binding_rules(instance, plan, fit_divided, clock), text("cause.with_finer_areas")
    rules = [
        _rule_warning(instance, binding, outcome or text("cause.together" if len(cure) > 1 else "cause.alone"))
        for cure in cures
        for binding in cure
    ]
    return [*(rules or _overfilled_by_locks(instance)), *areas]
