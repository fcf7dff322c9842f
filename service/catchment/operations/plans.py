"""The operations that plan for one region."""

from typing import Any

from catchment.model.report import Report
from catchment.model.studies import Bounds, Comparison
from catchment.operations.call import Call
from catchment.operations.operation import Operation
from catchment.operations.parameters import BASELINE, EDITS_FILE, REGION_FILE


def _use_case(name: str, result: type) -> Operation:
    def run(call: Call) -> Any:
        from catchment import api

        return getattr(api, name)(call.region(), progress=call.callbacks.progress, stop=call.callbacks.stop)

    return Operation(
        name, run, result, files=(REGION_FILE, EDITS_FILE), parameters=(BASELINE,), searches=name != "evaluate"
    )


SOLVE = _use_case("solve", Report)
EVALUATE = _use_case("evaluate", Report)
ADVISE = _use_case("advise", Report)
COMPARE = _use_case("compare", Comparison)
BOUNDS = _use_case("bounds", Bounds)
