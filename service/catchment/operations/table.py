"""The one table of operations. Routes, jobs, commands and the OpenAPI document all follow from it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from catchment.operations.operation import Operation

_DEFINED_IN = {
    "solve": "plans:SOLVE",
    "validate": "validate:VALIDATE",
    "evaluate": "plans:EVALUATE",
    "advise": "plans:ADVISE",
    "choose": "plans:CHOOSE",
    "compare": "plans:COMPARE",
    "scenario": "plans:SCENARIO",
    "bounds": "plans:BOUNDS",
    "calendar": "calendar:CALENDAR",
    "template": "template:TEMPLATE",
    "forecast": "forecast:FORECAST",
    "distances": "distances:DISTANCES",
    "adopt": "adopt:ADOPT",
    "plans/score": "kept_plans:SCORE",
    "plans/compare": "kept_plans:COMPARE",
    "plans/restore": "kept_plans:RESTORE",
    "handover": "handover:HANDOVER",
    "survey/form": "survey:SURVEY_FORM",
    "survey/merge": "survey:SURVEY_MERGE",
    "postcodes/fetch": "postcodes:FETCH",
    "postcodes/import": "postcodes:IMPORT",
}


class _Operations(Mapping[str, "Operation"]):
    """An operation's module is imported when it is looked up, so that listing the names is instant."""

    def __getitem__(self, name: str) -> Operation:
        return resolve_name(f"catchment.operations.{_DEFINED_IN[name]}")

    def __iter__(self) -> Iterator[str]:
        return iter(_DEFINED_IN)

    def __len__(self) -> int:
        return len(_DEFINED_IN)


OPERATIONS = _Operations()


def job_operations() -> list[Operation]:
    return [operation for operation in OPERATIONS.values() if operation.method == "POST"]
