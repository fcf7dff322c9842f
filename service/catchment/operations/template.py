"""The workbooks that users fill in, by kind: each blank, or with a generated example."""

from catchment.model.notice import InputError, notice
from catchment.model.template import Template
from catchment.operations.call import Call
from catchment.operations.operation import Operation, OutputFile
from catchment.operations.parameters import Parameter

_EXAMPLE_START, _EXAMPLE_PAST_WEEKS, _EXAMPLE_WEEKS = "2026-10-05", 6, 12


def region_template(example: bool) -> bytes:
    """Blank, or holding the generated town."""
    from catchment.example import example_region
    from catchment.outputs.formats.workbooks import region_workbook

    return region_workbook(example_region(), note="start.example") if example else region_workbook(None)


def _scans_template(example: bool) -> bytes:
    """Blank, or with simulated scans of the generated town."""
    from catchment.example import example_region
    from catchment.outputs.sheets.history import history_workbook
    from catchment.planning.forecast.simulation import exported, national_weeks, simulate

    filled = None
    if example:
        weeks = national_weeks(_EXAMPLE_START, _EXAMPLE_WEEKS)
        filled = exported(simulate(example_region(), weeks), weeks.monday[_EXAMPLE_PAST_WEEKS]), weeks
    return history_workbook(filled)


def _area_template(area: str) -> bytes:
    from catchment.inputs import postcodes_in_area
    from catchment.outputs.formats.workbooks import area_workbook

    return area_workbook(postcodes_in_area(area).codes)


_KINDS = {"region": region_template, "scans": _scans_template}


def _template(call: Call) -> Template:
    kind, example, area = (call.parameters[name] for name in ("kind", "example", "area"))
    if area is None:
        return Template(kind, _KINDS[kind](example))
    if example or kind != "region":
        raise InputError([notice("bad_parameter.area", location="area")])
    return Template(kind, _area_template(area))


TEMPLATE = Operation(
    "template",
    _template,
    Template,
    files=(),
    parameters=(
        Parameter("kind", "choice", tuple(_KINDS)),
        Parameter("example", "yes_no", switch="true"),
        Parameter("area", "text", metavar="4811-4839"),
    ),
    tables=(),
    method="GET",
    quick=True,
    takes_settings=False,
    output=OutputFile(argument=True, exists="template.exists"),
    file_stem=lambda given: f"catchment-{given['kind']}-{'example' if given['example'] else 'template'}",
)
