"""The operations that plan for one region."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from catchment.model.report import Report
from catchment.model.studies import Bounds, Comparison
from catchment.operations.operation import Call, Operation, render_output

if TYPE_CHECKING:
    from catchment.outputs import Rendered

PLAN_FORMATS = ("json", "xlsx", "csv", "csv-nl", "geojson", "grids", "map", "adopted")
STUDY_FORMATS = ("json", "xlsx", "grids")


def _planned(use_case: str) -> Callable[[Call], Any]:
    def run(call: Call) -> Any:
        from catchment import api

        return getattr(api, use_case)(call.region(), progress=call.progress, stop=call.stop)

    return run


def _render_plan(report: Report, format: str) -> Rendered:
    if format != "adopted":
        return render_output(report, format)
    from catchment.planning.adopt import adopt

    return render_output(adopt(report), "json")


def _plan_operation(name: str, summary: str) -> Operation:
    return Operation(name, summary, _planned(name), Report, PLAN_FORMATS, _render_plan)


SOLVE = _plan_operation("solve", "Give each postcode a retailer")
EVALUATE = _plan_operation("evaluate", "Score the current plan without changing it")
ADVISE = _plan_operation("advise", "Solve, and say where more space or a new retailer saves most")
COMPARE = Operation("compare", "Solve the scenarios side by side", _planned("compare"), Comparison, STUDY_FORMATS)
BOUNDS = Operation("bounds", "Work out how good any plan can be", _planned("bounds"), Bounds, STUDY_FORMATS)
