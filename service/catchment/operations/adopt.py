"""Making a result's plan the current plan."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from math import isnan
from typing import TYPE_CHECKING

from catchment.model.adoption import ASSIGNMENTS, Adoption
from catchment.model.notice import InputError
from catchment.model.schema import REGION_TABLES
from catchment.operations.call import Call
from catchment.operations.operation import Operation, OutputFile
from catchment.operations.parameters import MAIN_FILE, FileField

if TYPE_CHECKING:
    from catchment.inputs import Source


def adopt_result(
    result: Source, region_source: Source | None = None, overrides: Mapping[str, str] | None = None
) -> Adoption:
    """A result workbook carries its region. A JSON or CSV result does not, so that comes as `region_source`."""
    from catchment.inputs import read_region
    from catchment.inputs.region.assignments import read_assignments
    from catchment.planning.adopt import adopt_proposal
    from catchment.planning.adoption_review import reviewed

    region = read_region(region_source or result, overrides, need_capacity=False)
    proposal = read_assignments(result, region)
    adoption = adopt_proposal(region, proposal)
    if not all(map(isnan, (*region.retailers.typed_parcels, *region.retailers.reserved_parcels))):
        with suppress(InputError):  # Only a reading that needs capacities turns those in parcels into space.
            region = read_region(region_source or result, overrides)
    return reviewed(adoption, proposal, region)


def _adopt(call: Call) -> Adoption:
    return adopt_result(call.source(), call.source("region") if call.has("region") else None, call.overrides)


ADOPT = Operation(
    "adopt",
    _adopt,
    Adoption,
    files=(
        FileField(MAIN_FILE, "file.result", "RESULT"),
        FileField("region", "file.region_of_result", many=True, required=False),
    ),
    tables=(*REGION_TABLES, ASSIGNMENTS),
    quick=True,
    takes_settings=False,
    output=OutputFile("adopted.xlsx", original=True),
)
