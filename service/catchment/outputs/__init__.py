"""Results as files. Each format's module is imported on first use, so JSON never waits for a spreadsheet library."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from catchment.example import example_region
from catchment.model.notice import InputError, Notice, notice
from catchment.model.region import Region
from catchment.model.rendered import Rendered
from catchment.model.report import Report
from catchment.model.studies import Bounds, Comparison
from catchment.outputs.wording import summary_lines

__all__ = [
    "Rendered",
    "example_region",
    "formats_for",
    "problems_grids",
    "problems_workbook",
    "render",
    "summary_lines",
    "template",
]

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class _Format:
    module: str
    writer: str
    media_type: str
    extension: str
    results: tuple[type, ...]


_FORMATS = {
    "json": _Format("json_document", "as_json", "application/json", "json", (Report, Bounds, Comparison, Region)),
    "xlsx": _Format("workbooks", "as_workbook", XLSX, "xlsx", (Report, Bounds, Comparison, Region)),
    "grids": _Format("grids", "as_grids", "application/json", "json", (Report, Bounds, Comparison)),
    "csv": _Format("csv_table", "as_csv", "text/csv; charset=utf-8", "csv", (Report,)),
    "csv-nl": _Format("csv_table", "as_dutch_csv", "text/csv; charset=utf-8", "csv", (Report,)),
    "geojson": _Format("geojson", "as_geojson", "application/geo+json", "geojson", (Report,)),
    "map": _Format("geojson", "as_map", "application/json", "json", (Report,)),
}


def formats_for(kind: type) -> tuple[str, ...]:
    """The formats that `render` offers for this type of result. The first is the default."""
    return tuple(name for name, form in _FORMATS.items() if kind in form.results)


def render(result: Report | Bounds | Comparison | Region, format: str) -> Rendered:
    """The result as a file. A region's JSON and workbook read back as the same region."""
    offered = formats_for(type(result))
    if format not in offered:
        raise InputError([notice("unknown_format.result", format=format, offered=", ".join(offered))])
    form = _FORMATS[format]
    write = getattr(import_module(f"{__name__}.formats.{form.module}"), form.writer)
    return Rendered(write(result), form.media_type, form.extension)


def template(example: bool = False) -> bytes:
    """The workbook that users fill in: blank, or holding a generated town."""
    from catchment.outputs.formats.workbooks import region_workbook

    return region_workbook(example_region() if example else None, note="start.example" if example else None)


def problems_grids(errors: Iterable[Notice], warnings: Iterable[Notice]) -> dict[str, Any]:
    """The Problems sheet, in the form of the `grids` format."""
    from catchment.outputs.formats.grids import problems

    return problems(tuple(errors), tuple(warnings))


def problems_workbook(errors: Iterable[Notice], warnings: Iterable[Notice]) -> bytes:
    """The Problems sheet as a file of its own."""
    from catchment.outputs.sheets.cell_links import elsewhere
    from catchment.outputs.sheets.plan import problems_sheet
    from catchment.outputs.xlsx.writer import write_workbook

    return write_workbook([problems_sheet(tuple(errors), tuple(warnings), elsewhere)])
