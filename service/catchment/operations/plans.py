"""The operations that plan for one region."""

from typing import Any

from catchment.model.report import Report
from catchment.model.studies import Bounds, Comparison
from catchment.operations.call import Call
from catchment.operations.operation import Operation
from catchment.operations.parameters import BASELINE, EDITS_FILE, REGION_FILE, Parameter


def _use_case(name: str, result: type) -> Operation:
    def run(call: Call) -> Any:
        from catchment import api

        return getattr(api, name)(call.region(), progress=call.callbacks.progress, stop=call.callbacks.stop)

    return Operation(
        name, run, result, files=(REGION_FILE, EDITS_FILE), parameters=(BASELINE,), searches=name != "evaluate"
    )


def _scenario(call: Call) -> Report:
    from catchment.model.language import in_own_language
    from catchment.planning.compare import solve_scenario

    solve, follow = in_own_language(solve_scenario), call.callbacks
    return solve(call.region(), call.parameters["scenario"], progress=follow.progress, stop=follow.stop)


SOLVE = _use_case("solve", Report)
EVALUATE = _use_case("evaluate", Report)
ADVISE = _use_case("advise", Report)
COMPARE = _use_case("compare", Comparison)
BOUNDS = _use_case("bounds", Bounds)
SCENARIO = Operation(
    "scenario", _scenario, Report, (REGION_FILE, EDITS_FILE), (Parameter("scenario", "text"), BASELINE)
)
