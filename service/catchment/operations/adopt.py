"""Making a result's plan the current plan."""

from __future__ import annotations

from typing import TYPE_CHECKING

from catchment.model.adoption import ASSIGNMENTS, Adoption
from catchment.model.schema import REGION_TABLES
from catchment.operations.operation import MAIN_FILE, Call, FileField, Operation

if TYPE_CHECKING:
    from catchment.inputs import Source
    from catchment.outputs import Rendered


def adopt_result(result: Source, region_source: Source | None = None) -> Adoption:
    """A result workbook carries its region. A JSON or CSV result does not, so that comes as `region_source`."""
    from catchment.inputs import read_region
    from catchment.inputs.region.assignments import read_assignments
    from catchment.planning.adopt import adopt_proposal

    region = read_region(region_source or result, need_capacity=False)
    return adopt_proposal(region, read_assignments(result, region))


def _adopt(call: Call) -> Adoption:
    return adopt_result(call.upload(), next(iter(call.uploads("region")), None))


def render(adoption: Adoption, format: str) -> Rendered:
    from catchment.outputs.results.adoption import render_adoption

    return render_adoption(adoption, format)


ADOPT = Operation(
    "adopt",
    "Make the plan in the table `assignments` the region's current plan",
    _adopt,
    Adoption,
    ("json", "xlsx", "grids"),
    render,
    files=(
        FileField(MAIN_FILE, "A result workbook, or the region's tables with `assignments` beside them."),
        FileField("region", "The region, if `file` holds only the result.", required=False),
    ),
    tables=(*REGION_TABLES, ASSIGNMENTS),
    quick=True,
    takes_settings=False,
)
