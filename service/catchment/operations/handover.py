"""Handing over the plan of a result workbook."""

from catchment.model.adoption import ASSIGNMENTS
from catchment.model.handover import Handover
from catchment.model.notice import InputError
from catchment.model.schema import REGION_TABLES
from catchment.operations.call import Call
from catchment.operations.operation import Operation, OutputFile
from catchment.operations.parameters import MAIN_FILE, FileField

_BEFORE = FileField("before", "file.handed_over_before", required=False, many=True)


def _hand_over(call: Call) -> Handover:
    from catchment.inputs import read_region
    from catchment.planning.handover import counted_from

    handover = _as_given(call)
    if not call.has(_BEFORE.name):
        return handover
    return counted_from(handover, read_region(call.source(_BEFORE.name), call.overrides, need_capacity=False))


def _as_given(call: Call) -> Handover:
    from catchment.inputs import read_region
    from catchment.inputs.region.assignments import read_assignments
    from catchment.planning.handover import hand_over

    region = read_region(call.source(), call.overrides, need_capacity=False)
    try:
        proposal = read_assignments(call.source(), region, lasting=False)
    except InputError as error:
        if not all(found.code in ("no_assignments", "missing_table") for found in error.errors):
            raise
        return hand_over(region)
    return hand_over(region, proposal, read_assignments(call.source(), region))


HANDOVER = Operation(
    "handover",
    _hand_over,
    Handover,
    files=(FileField(MAIN_FILE, "file.handed_over", "RESULT", many=True), _BEFORE),
    tables=(*REGION_TABLES, ASSIGNMENTS),
    quick=True,
    output=OutputFile("handover.xlsx"),
)
