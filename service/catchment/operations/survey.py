"""The capacity survey: handing out forms, and merging those that come back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from catchment.model.origin import Origin
from catchment.model.region import Region
from catchment.model.schema import SHELVES
from catchment.model.survey import Form, Merged
from catchment.operations.call import Call
from catchment.operations.operation import Operation, OutputFile
from catchment.operations.parameters import REGION_FILE, FileField, Parameter

if TYPE_CHECKING:
    from catchment.inputs import Source

_REGION = replace(REGION_FILE, metavar="REGION")
_NOT_COPIED = ("ignored_table",)


def _draft(source: Source, overrides: Mapping[str, str] | None = None) -> Region:
    from catchment.inputs import read_region

    return read_region(source, overrides, need_capacity=False, need_demand=False)


def make_form(
    source: Source, ids: Sequence[str] = (), selection: str | None = None, *, unsurveyed: bool = False
) -> Form:
    """A form for the retailers named or selected; with neither, for all open ones."""
    from catchment.inputs.region.survey_forms import retailers_named, retailers_selected
    from catchment.planning.survey import survey_form

    region = _draft(source)
    rows = retailers_named(region, ids) + ([] if selection is None else retailers_selected(region, selection))
    return survey_form(region, rows or None, unsurveyed=unsurveyed)


def merge_forms(
    source: Source,
    forms: Iterable[tuple[str, Source]],
    *,
    keep_typed: bool = False,
    overrides: Mapping[str, str] | None = None,
) -> Merged:
    """The region with the named forms folded in. Warnings about its shelves name their cells in the new copy."""
    from catchment.inputs import check_shelves
    from catchment.inputs.region.survey_forms import read_forms
    from catchment.planning.survey import merge_surveys

    region = _draft(source, overrides)
    merged = merge_surveys(region, read_forms(forms, region), keep_typed=keep_typed)
    copy = replace(merged.region, origins={**region.origins, "shelves": _as_written(len(merged.region.shelves))})
    left_behind = (found for found in region.notices if found.code in _NOT_COPIED)
    return replace(merged, region=copy, warnings=(*merged.warnings, *check_shelves(copy), *left_behind))


def _as_written(shelves: int) -> Origin:
    import numpy as np

    columns = {column.name: number for number, column in enumerate(SHELVES.columns, 1)}
    return Origin("sheet", SHELVES.sheet, 1, np.arange(2, shelves + 2), columns, len(columns))


def _form(call: Call) -> Form:
    ids, rows, only = (call.parameters[name] for name in ("retailers", "rows", "only"))
    return make_form(call.source(), ids, rows, unsurveyed=only == "unsurveyed")


def _merge(call: Call) -> Merged:
    forms = [(file.name, file) for file in call.files["forms"]]
    return merge_forms(call.source(), forms, keep_typed=call.parameters["typed"] == "keep", overrides=call.overrides)


SURVEY_FORM = Operation(
    "survey/form",
    _form,
    Form,
    files=(_REGION,),
    parameters=(
        Parameter("retailers", "list", flags=("-r", "--retailer"), metavar="ID"),
        Parameter("rows", "text"),
        Parameter("only", "choice", ("all", "unsurveyed"), flags=("--unsurveyed",), switch="unsurveyed"),
    ),
    quick=True,
    takes_settings=False,
    output=OutputFile("survey-form.xlsx", exists="form.exists"),
)
SURVEY_MERGE = Operation(
    "survey/merge",
    _merge,
    Merged,
    files=(_REGION, FileField("forms", "file.forms", many=True)),
    parameters=(Parameter("typed", "choice", ("clear", "keep"), flags=("--keep-typed",), switch="keep"),),
    quick=True,
    takes_settings=False,
    output=OutputFile("merged.xlsx", original=True),
)
