"""Demand from scan history."""

from __future__ import annotations

from collections.abc import Mapping
from time import monotonic
from typing import TYPE_CHECKING

from catchment.model.history import HISTORY_TABLES, Forecast
from catchment.model.progress import OnProgress, Progress
from catchment.model.roads import RoadDistances
from catchment.operations.operation import MAIN_FILE, Call, FileField, Operation

if TYPE_CHECKING:
    from catchment.inputs import Source
    from catchment.outputs import Rendered

_EXAMPLE_START, _EXAMPLE_PAST_WEEKS, _EXAMPLE_WEEKS = "2026-10-05", 6, 12


def forecast_from(
    scans: Source, region: Source | None, overrides: Mapping[str, object], progress: OnProgress
) -> Forecast:
    """Without a `region`, `scans` may hold one beside its own tables."""
    from catchment.inputs import parse_settings
    from catchment.inputs.history import scans as history
    from catchment.planning.forecast import forecast, region_of_scans

    started = monotonic()
    progress(Progress("reading", 0.0))
    given = history.region_to_forecast(scans, region, overrides)
    past = history.read_history(scans, given)
    progress(Progress("forecasting", monotonic() - started))
    return forecast(past, given or region_of_scans(past.scans, history.listed_postcodes(), parse_settings(overrides)))


def history_template(example: bool) -> Rendered:
    """The workbook for scans: blank, or with simulated scans of the example town."""
    from catchment.example import example_region
    from catchment.outputs import XLSX, Rendered
    from catchment.outputs.sheets.history import history_workbook
    from catchment.planning.forecast.simulation import exported, national_weeks, simulate

    filled = None
    if example:
        weeks = national_weeks(_EXAMPLE_START, _EXAMPLE_WEEKS)
        filled = exported(simulate(example_region(), weeks), weeks.monday[_EXAMPLE_PAST_WEEKS]), weeks
    return Rendered(history_workbook(filled), XLSX, "xlsx")


def render_prepared(result: Forecast | RoadDistances, format: str) -> Rendered:
    from catchment.outputs.results import prepared

    return prepared.render_prepared(result, format)


def _forecast(call: Call) -> Forecast:
    return forecast_from(call.uploads(), call.uploads("region") or None, call.overrides, call.progress)


FORECAST = Operation(
    "forecast",
    "Work out the busiest day's demand from parcel scans",
    _forecast,
    Forecast,
    ("json", "xlsx"),
    render_prepared,
    files=(
        FileField(MAIN_FILE, "The tables scans and weeks, in one file or two. It may hold the region too.", many=True),
        FileField("region", "The region whose demand and reserved space are to be replaced.", required=False),
    ),
    tables=HISTORY_TABLES,
)
