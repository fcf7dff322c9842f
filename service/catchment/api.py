"""The public Python API. Every other module is internal, and may change between releases."""

import os
from collections.abc import Mapping, Sequence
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


_File = str | os.PathLike[str] | bytes


def read(source: _File | Mapping[str, Any] | Sequence[_File], /, *more: _File, **settings: object) -> Region:
    """A region from files or a folder, files' contents, or the tables of a JSON request. Keywords override settings."""
    if isinstance(source, Mapping):
        return inputs.read_region(source, settings)
    given = [*([source] if isinstance(source, str | bytes | os.PathLike) else source), *more]
    files = [inputs.Upload(file) if isinstance(file, bytes) else Path(file) for file in given]
    return inputs.read_region(files[0] if len(files) == 1 else files, settings)


def render(result: Report | Bounds | Comparison | Region, format: str = "xlsx") -> bytes:
    """The content of a file: `xlsx` or `json`, and for a Report also `csv`, `csv-nl` or `geojson`."""
    return outputs.render(result, format).content


def template(*, example: bool = False) -> bytes:
    """The blank workbook, or the one filled with a generated town."""
    return region_template(example)
