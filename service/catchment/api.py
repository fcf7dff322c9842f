"""The public Python API. Every other module is internal, and may change between releases."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from catchment import inputs, outputs
from catchment.model.notice import InputError, Notice
from catchment.model.progress import Progress
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.model.studies import Bounds, Comparison
from catchment.operations.template import region_template
from catchment.planning.adopt import adopt
from catchment.planning.advise import advise
from catchment.planning.bounds.run import bounds
from catchment.planning.compare import compare
from catchment.planning.evaluate import evaluate
from catchment.planning.solve import solve
from catchment.planning.validate import check

__all__ = [
    "Bounds",
    "Comparison",
    "InputError",
    "Notice",
    "Progress",
    "Region",
    "Report",
    "adopt",
    "advise",
    "bounds",
    "check",
    "compare",
    "evaluate",
    "read",
    "render",
    "solve",
    "template",
]


def read(source: str | os.PathLike[str] | bytes | Mapping[str, Any], /, **settings: object) -> Region:
    """A region from a file or folder, a file's content, or the tables of a JSON request. Keywords override settings."""
    if isinstance(source, bytes):
        return inputs.read_region(inputs.Upload(source), settings)
    return inputs.read_region(source if isinstance(source, Mapping) else Path(source), settings)


def render(result: Report | Bounds | Comparison | Region, format: str = "xlsx") -> bytes:
    """The content of a file: `xlsx` or `json`, and for a Report also `csv`, `csv-nl` or `geojson`."""
    return outputs.render(result, format).content


def template(*, example: bool = False) -> bytes:
    """The blank workbook, or the one filled with a generated town."""
    return region_template(example)
