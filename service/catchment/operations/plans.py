"""The operations that plan for one region."""

from dataclasses import replace
from typing import Any

from catchment.model.limits import MAX_RETAILERS
from catchment.model.report import Report
from catchment.model.studies import Bounds, Comparison
from catchment.operations.call import Call
from catchment.operations.operation import Operation
from catchment.operations.parameters import BASELINE, EDITS_FILE, REGION_FILE, Parameter

_ROWS = Parameter("rows", "text")
_LEAVE_OUT = Parameter("leave_out", "whole", maximum=MAX_RETAILERS)


def _in_selected_towns(call: Call) -> Call:
    """`rows` stands for the setting `area`: the towns of the shops on those rows."""
    if not (rows := call.parameters[_ROWS.name]):
        return call
    from catchment.inputs import read_region
    from catchment.inputs.region.selected_towns import area_of_selection

    whole = read_region(call.source(), call.overrides, need_capacity=False)
    return replace(call, overrides={**call.overrides, "area": area_of_selection(whole, rows)})


def _use_case(name: str, result: type) -> Operation:
    def run(call: Call) -> Any:
        from catchment import api

        region = _in_selected_towns(call).region()
        return getattr(api, name)(region, progress=call.callbacks.progress, stop=call.callbacks.stop)

    return Operation(
        name, run, result, files=(REGION_FILE, EDITS_FILE), parameters=(BASELINE, _ROWS), searches=name != "evaluate"
    )


def _choose(call: Call) -> Report:
    from catchment import api
    from catchment.model.language import language_of
    from catchment.planning.choose.leaving import all_but

    region = _in_selected_towns(call).region(choosing=True)
    if count := call.parameters[_LEAVE_OUT.name]:
        with language_of(region):
            region = all_but(region, count)
    return api.choose(region, progress=call.callbacks.progress, stop=call.callbacks.stop)


def _scenario(call: Call) -> Report:
    from catchment.model.language import in_own_language
    from catchment.planning.compare import solve_scenario

    solve, follow = in_own_language(solve_scenario), call.callbacks
    return solve(call.region(), call.parameters["scenario"], progress=follow.progress, stop=follow.stop)


SOLVE = _use_case("solve", Report)
EVALUATE = _use_case("evaluate", Report)
ADVISE = _use_case("advise", Report)
CHOOSE = Operation("choose", _choose, Report, (REGION_FILE, EDITS_FILE), (BASELINE, _ROWS, _LEAVE_OUT), searches=True)
COMPARE = _use_case("compare", Comparison)
BOUNDS = _use_case("bounds", Bounds)
SCENARIO = Operation(
    "scenario", _scenario, Report, (REGION_FILE, EDITS_FILE), (Parameter("scenario", "text"), BASELINE)
)
