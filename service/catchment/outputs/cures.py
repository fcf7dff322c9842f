"""Shortages, advice and scenarios in plain sentences."""

import math
from collections.abc import Iterator

from catchment.model.catalogue import counted, text
from catchment.model.report import Report
from catchment.model.studies import Outcome


def shortage_lines(report: Report) -> Iterator[str]:
    summary = report.summary
    verdict = text("line.no_plan_exists" if summary.shortage_proven else "line.no_plan_found")
    if summary.capacity_factor <= 1:
        yield text("line.local_shortage", verdict=verdict)
        return
    yield text("line.stretched", verdict=verdict, percent=100 * (summary.capacity_factor - 1))
    if summary.beta_needed is None:
        return
    if summary.beta_needed <= 1:
        yield text("line.buffer_would_do", percent=math.ceil(1000 * summary.beta_needed) / 10)
    else:
        hopeless = summary.beta_needed * report.region.settings.alpha > 1
        yield text("line.shelves_too_small" if hopeless else "line.buffer_would_not_do")


def advice_lines(report: Report) -> Iterator[str]:
    if report.advice is None:
        return
    shops = report.region.retailers
    for more in report.advice.enlargements[:1]:
        shop = shops.label(shops.ids.index(more.retailer_id))
        yield text("line.enlarge", shop=shop, m3=more.extra_capacity_m3, metres=more.saving_m)
    for site in report.advice.sites[:1]:
        yield text("line.new_shop", postcode=site.postcode, m3=site.capacity_m3, metres=site.saving_m)
    if not report.advice.complete:
        yield text("line.advice_cut_short")
    elif not report.advice.enlargements and not report.advice.sites:
        yield text("line.no_advice")


def outcome_line(outcome: Outcome) -> str:
    return text(
        "line.outcome",
        name=outcome.scenario,
        metres=outcome.average_distance_m,
        change=outcome.distance_change_m,
        postcodes=counted(outcome.moved_postcodes, "postcode"),
        shops=counted(outcome.overloaded_retailers, "shop"),
    )
