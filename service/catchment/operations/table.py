"""The one table of operations. Routes, jobs and the OpenAPI document all follow from it."""

from catchment.operations.plans import ADOPT, ADVISE, BOUNDS, COMPARE, EVALUATE, SOLVE
from catchment.operations.validate import VALIDATE

OPERATIONS = {
    operation.name: operation
    for operation in (
        SOLVE,
        VALIDATE,
        EVALUATE,
        ADVISE,
        COMPARE,
        BOUNDS,
        ADOPT,
    )
}
