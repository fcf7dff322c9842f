"""What can be done with plans that were made earlier. Each comes as a file; the store can stand in for that."""

from dataclasses import replace

from catchment.model.adoption import ASSIGNMENTS, with_closed
from catchment.model.difference import Difference, Restoration
from catchment.model.notice import InputError
from catchment.model.report import Report
from catchment.model.schema import REGION_TABLES
from catchment.operations.call import Call
from catchment.operations.operation import Operation, OutputFile
from catchment.operations.parameters import MAIN_FILE, FileField


def _score(call: Call) -> Report:
    from catchment.inputs.region.named_plan import read_plan
    from catchment.planning.evaluate import evaluate

    region, plan = call.region(), read_plan(call.files[MAIN_FILE][0], call.overrides)
    region = replace(region, postcodes=replace(region.postcodes, current=plan.retailer))
    region = with_closed(region, plan.region.newly_closed)
    return evaluate(region, progress=call.callbacks.progress, stop=call.callbacks.stop)


def _compare(call: Call) -> Difference:
    from catchment.inputs.region.named_plan import read_plan
    from catchment.planning.difference import difference

    first, second = call.files["before"][0], call.files["after"][0]
    try:
        after = read_plan(second, call.overrides)
    except InputError:
        before = read_plan(first, call.overrides)
        return difference(before, read_plan(second, call.overrides, before.region))
    return difference(read_plan(first, call.overrides, after.region), after)


def _restore(call: Call) -> Restoration:
    from catchment.inputs import read_region
    from catchment.inputs.region.named_plan import read_plan
    from catchment.planning.restore import restore

    region = read_region(call.source(), call.overrides, need_capacity=False)
    return restore(read_plan(call.files["plan"][0], call.overrides, region), region)


SCORE = Operation(
    "plans/score",
    _score,
    Report,
    files=(FileField(MAIN_FILE, "file.plan", "WORKBOOK"),),
    tables=(*REGION_TABLES, ASSIGNMENTS),
    takes_settings=False,
)
COMPARE = Operation(
    "plans/compare",
    _compare,
    Difference,
    files=(FileField("before", "file.plan_or_id", kept=True), FileField("after", "file.plan_or_id", kept=True)),
    quick=True,
    takes_settings=False,
)
RESTORE = Operation(
    "plans/restore",
    _restore,
    Restoration,
    files=(FileField("plan", "file.plan_or_id", kept=True), FileField(MAIN_FILE, "file.present", "INPUT", many=True)),
    quick=True,
    takes_settings=False,
    output=OutputFile("restored.xlsx", original=True),
)
