"""Shortages, advice and scenarios in plain sentences."""

import math
from collections.abc import Iterator

import numpy as np

from catchment.model.catalogue import counted, format_number, text
from catchment.model.report import Cure, Enlargement, Report, Site
from catchment.model.settings import Settings
from catchment.model.studies import Outcome
from catchment.outputs.tables import overloaded

CAUSES = ("rule_causes_overload", "areas_too_large")
NAMED_SHOPS = 5


def shortage_lines(report: Report) -> Iterator[str]:
    """The cause, where one is known. Otherwise the largest stretch, and the setting that would give that much."""
    summary, region, loads = report.summary, report.region, report.loads
    verdict = text("line.no_plan_exists" if summary.shortage_proven else "line.no_plan_found")
    verdict = text("choosing.with_these_shops", words=verdict) if report.left_out.any() else verdict
    cause = next((warning.message for warning in report.warnings if warning.code in CAUSES), None)
    if cause and summary.volume_m3 <= summary.usable_m3:
        yield cause
        return
    over = overloaded(loads.load_m3, loads.usable_m3)
    if summary.capacity_factor <= 1 or not region.space_m3[over].all():
        yield text("line.local_shortage", verdict=verdict)
        return
    stretch = (loads.load_m3 + region.retailers.reserved_m3)[over] / region.space_m3[over]
    worst = region.retailers.label(int(np.flatnonzero(over)[stretch.argmax()]))
    yield text("line.stretched", verdict=verdict, percent=100 * (stretch.max() - 1), shop=worst)
    if summary.beta_needed is None:
        return
    if summary.beta_needed <= 1:
        yield text("line.buffer_would_do", percent=math.ceil(1000 * summary.beta_needed - 1e-9) / 10)
    else:
        hopeless = summary.beta_needed * region.settings.alpha > 1
        yield text("line.shelves_too_small" if hopeless else "line.buffer_would_not_do")


def _gains(entry: Enlargement | Site | Cure, settings: Settings) -> str:
    """Overload first, then parcels without a place where those count, then the trips."""
    said, relief, placed = [], entry.overload_relief_m3, entry.unplaced_relief or 0.0
    if relief > 1e-6:
        said.append(text("gain.overload", m3=format_number(relief, ".2f" if relief >= 0.1 else ".2g")))
    if settings.overflow_cost_m and abs(placed) >= 0.05:
        said.append(text("gain.placed" if placed > 0 else "gain.unplaced", parcels=abs(placed)))
    if abs(entry.saving_m) >= 0.05 or not said:
        said.append(text("gain.longer" if entry.saving_m <= -0.05 else "gain.shorter", metres=abs(entry.saving_m)))
    return text("gain.and", first=", ".join(said[:-1]), last=said[-1]) if len(said) > 1 else said[0]


def cure_line(report: Report, cure: Cure) -> str:
    shops, gains = report.region.retailers, _gains(cure, report.region.settings)
    if len(cure.retailer_ids) > NAMED_SHOPS:
        return text("line.cure.many", count=len(cure.retailer_ids), m3=sum(cure.extra_capacity_m3), gains=gains)
    pairs = zip(cure.retailer_ids, cure.extra_capacity_m3, strict=True)
    places = ", ".join(text("gain.space", m3=m3, shop=shops.label(shops.ids.index(shop))) for shop, m3 in pairs)
    return text("line.cure", places=places, gains=gains)


def advice_lines(report: Report) -> Iterator[str]:
    if report.advice is None:
        return
    advice, shops, settings = report.advice, report.region.retailers, report.region.settings
    if advice.cure and len(advice.cure.retailer_ids) > 1:
        yield cure_line(report, advice.cure)
    for more in advice.enlargements[:1]:
        shop = shops.label(shops.ids.index(more.retailer_id))
        yield text("line.enlarge", shop=shop, m3=more.extra_capacity_m3, gains=_gains(more, settings))
    for site in advice.sites[:1]:
        key = "line.new_shop.listed" if len(report.region.distances) else "line.new_shop"
        yield text(key, postcode=site.postcode, m3=site.capacity_m3, gains=_gains(site, settings))
    if not advice.complete:
        yield text("line.advice_cut_short")
    elif not advice.enlargements and not advice.sites:
        yield text("line.no_advice")


def outcome_line(outcome: Outcome) -> str:
    return text(
        "line.outcome" if outcome.unplaced_parcels is None else "line.outcome.unplaced",
        name=outcome.scenario,
        metres=outcome.average_distance_m,
        change=outcome.distance_change_m,
        postcodes=counted(outcome.moved_postcodes, "postcode"),
        shops=counted(outcome.overloaded_retailers, "shop"),
        parcels=outcome.unplaced_parcels,
    )
