"""The one table of operations. Routes, jobs and the OpenAPI document all follow from it."""

from catchment.operations.adopt import ADOPT
from catchment.operations.distances import DISTANCES
from catchment.operations.forecast import FORECAST
from catchment.operations.plans import ADVISE, BOUNDS, COMPARE, EVALUATE, SOLVE
from catchment.operations.survey import SURVEY_FORM, SURVEY_MERGE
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
        FORECAST,
        DISTANCES,
        ADOPT,
        SURVEY_FORM,
        SURVEY_MERGE,
    )
}
