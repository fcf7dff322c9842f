"""Reading and checking a region without solving it."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

import orjson

from catchment.model.notice import InputError, Notice
from catchment.operations.operation import Call, Operation

if TYPE_CHECKING:
    from catchment.outputs import Rendered


@dataclass(frozen=True)
class Validation:
    """Input that can be solved. Input that cannot raises InputError."""

    retailers: int
    postcodes: int
    warnings: tuple[Notice, ...]


def notice_json(notice: Notice) -> dict[str, str | None]:
    """Always with `location`; with a retailer or postcode only where one applies."""
    return {name: value for name, value in asdict(notice).items() if value is not None or name == "location"}


def _validate(call: Call) -> Validation:
    from catchment.planning.validate import check

    region = call.region()
    return Validation(len(region.retailers), len(region.postcodes), check(region))


def findings_file(outcome: Validation | InputError, format: str) -> bytes:
    """What a check found, good or bad: as JSON, or as a workbook with the Problems sheet."""
    from catchment.outputs import problems_workbook

    errors, warnings = (outcome.errors, ()) if isinstance(outcome, InputError) else ((), outcome.warnings)
    if format == "xlsx":
        return problems_workbook(errors, warnings)
    if isinstance(outcome, InputError):
        return orjson.dumps({"valid": False, "errors": [notice_json(error) for error in errors]})
    return _render(outcome, format).content


def _render(checked: Validation, format: str) -> Rendered:
    from catchment.outputs import Rendered, problems_grids

    if format == "grids":
        body = problems_grids((), checked.warnings)
    else:
        warnings = [notice_json(warning) for warning in checked.warnings]
        body = {"valid": True, "retailers": checked.retailers, "postcodes": checked.postcodes, "warnings": warnings}
    return Rendered(orjson.dumps(body), "application/json", "json")


VALIDATE = Operation(
    "validate", "Read and check the input only", _validate, Validation, ("json", "grids"), _render, quick=True
)
