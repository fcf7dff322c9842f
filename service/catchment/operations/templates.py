"""The workbooks that users fill in, by kind: each blank, or with a generated example."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from catchment.operations.forecast import history_template

if TYPE_CHECKING:
    from catchment.outputs import Rendered


def _region_template(example: bool) -> Rendered:
    from catchment.outputs import XLSX, Rendered, template

    return Rendered(template(example), XLSX, "xlsx")


TEMPLATES: dict[str, Callable[[bool], Rendered]] = {"region": _region_template, "scans": history_template}
