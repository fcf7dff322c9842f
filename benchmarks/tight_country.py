"""The whole country with ever less space, in both styles."""

import os
from collections.abc import Iterator
from dataclasses import replace

import catchment
from benchmarks.common import Row, checked, peak_memory, region, timed
from catchment.model.settings import STYLE_DEFAULTS

SPARE = 0.25
"""What the country has as it is."""


def country_with(spare: float, style: str) -> catchment.Region:
    """Every shelf is scaled by one factor. Alpha and beta are the same in both styles."""
    given, factor = region("netherlands"), (1 + spare) / (1 + SPARE)
    shops = given.retailers
    return replace(
        given,
        retailers=replace(shops, typed_m3=factor * shops.typed_m3, reserved_m3=factor * shops.reserved_m3),
        settings=replace(STYLE_DEFAULTS[style], alpha=given.settings.alpha, beta=given.settings.beta),
    )


def _row(spare: float, style: str) -> Row:
    country = country_with(spare, style)
    with peak_memory(os.getpid()) as gigabytes:
        report, seconds = timed(lambda: catchment.solve(country))
    summary = (report if country.settings.keep_islands else checked(report)).summary  # The checker knows no islands.
    return {
        "Style": style.capitalize(),
        "Spare space": f"{spare:.0%}",
        "Trip": f"{summary.average_distance_m:,.1f} m",
        "Proven gap": f"{summary.gap_percent:.3f}%",
        "Overload": f"{summary.overload_m3:.0f} m³",
        "Cut off": "–" if summary.cut_off_share is None else f"{summary.cut_off_share:.1%}",
        "Ended": summary.stopped_by,
        "s": f"{seconds:.0f}",
        "GB": f"{gigabytes():.1f}",
    }


def tight_country() -> Iterator[Row]:
    """`catchment.solve` with the default time limit."""
    return (_row(spare, style) for style in STYLE_DEFAULTS for spare in (SPARE, 0.08, 0.02, -0.05))
