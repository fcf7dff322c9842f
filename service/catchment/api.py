"""The public Python API. Every other module is internal, and may change between releases."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from catchment import inputs, outputs
from catchment.model.language import in_own_language, run_in
from catchment.model.notice import InputError, Notice
from catchment.model.progress import OnProgress, Progress, ShouldStop
from catchment.model.region import Region
from catchment.model.report import Report
from catchment.model.studies import Bounds, Comparison
from catchment.operations.template import region_template
from catchment.planning.adopt import adopt as _adopt
from catchment.planning.advise import advise as _advise
from catchment.planning.bounds.run import bounds as _bounds
from catchment.planning.choose import choose as _choose
from catchment.planning.compare import compare as _compare
from catchment.planning.evaluate import evaluate as _evaluate
from catchment.planning.report.choice_bounds import over_every_choice
from catchment.planning.report.unfinished import with_unfinished_choice
from catchment.planning.solve import solve as _solve
from catchment.planning.validate import check as _check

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
    "choose",
    "compare",
    "evaluate",
    "read",
    "render",
    "solve",
    "template",
]

adopt = in_own_language(_adopt)
advise = in_own_language(_advise)
bounds = in_own_language(_bounds)
compare = in_own_language(_compare)
evaluate = in_own_language(_evaluate)
solve = in_own_language(_solve)
check = in_own_language(_check)

_File = str | os.PathLike[str] | bytes


@in_own_language
def choose(region: Region, *, progress: OnProgress | None = None, stop: ShouldStop | None = None) -> Report:
    """The best `open_count` of the optional shops with their plan or, without that number, the fewest that fit."""
    report = over_every_choice(_choose(region, progress=progress, stop=stop))
    return with_unfinished_choice(report, stopped=bool(stop and stop()))


def read(source: _File | Mapping[str, Any] | Sequence[_File], /, *more: _File, **settings: object) -> Region:
    """A region from files or a folder, files' contents, or the tables of a JSON request. Keywords override settings."""
    if isinstance(source, Mapping):
        return inputs.read_region(source, settings)
    given = [*([source] if isinstance(source, str | bytes | os.PathLike) else source), *more]
    files = [inputs.Upload(file) if isinstance(file, bytes) else Path(file) for file in given]
    return inputs.read_region(files[0] if len(files) == 1 else files, settings)


def render(result: Report | Bounds | Comparison | Region, format: str = "xlsx") -> bytes:
    """The content of a file: `xlsx`, `original` or `json`, and for a Report also `csv`, `csv-nl` or `geojson`."""
    return outputs.render(result, format).content


def template(*, example: bool = False, language: str = "en") -> bytes:
    """The blank workbook, or the one filled with a generated town."""
    with run_in(inputs.parse_settings({"language": language}).language):
        return region_template(example)
