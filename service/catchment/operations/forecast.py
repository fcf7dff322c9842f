"""Demand from scan history."""

from __future__ import annotations

from collections.abc import Mapping
from time import monotonic
from typing import TYPE_CHECKING

from catchment.model.history import HISTORY_TABLES, Forecast
from catchment.model.progress import OnProgress, Progress
from catchment.operations.call import Call
from catchment.operations.operation import Operation
from catchment.operations.parameters import MAIN_FILE, FileField

if TYPE_CHECKING:
    from catchment.inputs import Source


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


def _forecast(call: Call) -> Forecast:
    region = call.source("region") if call.has("region") else None
    return forecast_from(call.source(), region, call.overrides, call.callbacks.progress)


FORECAST = Operation(
    "forecast",
    _forecast,
    Forecast,
    files=(
        FileField(MAIN_FILE, "file.history", "HISTORY", many=True),
        FileField("region", "file.region_to_forecast", many=True, required=False),
    ),
    tables=HISTORY_TABLES,
)
