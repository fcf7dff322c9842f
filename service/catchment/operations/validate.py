"""Reading and checking a region without solving it."""

from catchment.model.language import in_own_language
from catchment.model.validation import Validation
from catchment.operations.call import Call
from catchment.operations.operation import Operation


def _validate(call: Call) -> Validation:
    from catchment.planning.validate import check

    region = call.region()
    return Validation(len(region.retailers), len(region.postcodes), in_own_language(check)(region))


VALIDATE = Operation("validate", _validate, Validation, quick=True, renders_errors=True)
