"""The capacity survey: handing out forms, and merging those that come back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from catchment.model.notice import InputError, notice
from catchment.model.origin import Origin
from catchment.model.region import Region
from catchment.model.schema import SHELVES, Column
from catchment.model.survey import Form, Merged
from catchment.operations.operation import MAIN_FILE, Call, FileField, Operation

if TYPE_CHECKING:
    from catchment.inputs import Source
    from catchment.outputs import Rendered

_ONLY = Column("only", "choice", choices=("all", "unsurveyed"))
_TYPED = Column("typed", "choice", choices=("clear", "keep"))
_NOT_COPIED = ("ignored_table",)


def _draft(source: Source) -> Region:
    from catchment.inputs import read_region

    return read_region(source, need_capacity=False, need_demand=False)


def make_form(
    source: Source, ids: Sequence[str] = (), selection: str | None = None, *, unsurveyed: bool = False
) -> Form:
    """A form for the retailers named or selected; with neither, for all open ones."""
    from catchment.inputs.region.survey_forms import retailers_named, retailers_selected
    from catchment.planning.survey import survey_form

    region = _draft(source)
    rows = retailers_named(region, ids) + ([] if selection is None else retailers_selected(region, selection))
    return survey_form(region, rows or None, unsurveyed=unsurveyed)


def merge_forms(source: Source, forms: Iterable[tuple[str, Source]], *, keep_typed: bool = False) -> Merged:
    """The region with the named forms folded in. Warnings about its shelves name their cells in the new copy."""
    from catchment.inputs import check_shelves
    from catchment.inputs.region.survey_forms import read_forms
    from catchment.planning.survey import merge_surveys

    region = _draft(source)
    merged = merge_surveys(region, read_forms(forms, region), keep_typed=keep_typed)
    copy = replace(merged.region, origins={**region.origins, "shelves": _as_written(len(merged.region.shelves))})
    left_behind = (found for found in region.notices if found.code in _NOT_COPIED)
    return replace(merged, region=copy, warnings=(*merged.warnings, *check_shelves(copy), *left_behind))


def _as_written(shelves: int) -> Origin:
    import numpy as np

    columns = {column.name: number for number, column in enumerate(SHELVES.columns, 1)}
    return Origin("sheet", SHELVES.sheet, 1, np.arange(2, shelves + 2), columns, len(columns))


def _chosen(call: Call, parameter: Column) -> str:
    """The first choice is the default."""
    value = call.parameters.get(parameter.name, parameter.choices[0])
    if value not in parameter.choices:
        choices = ", ".join(parameter.choices)
        raise InputError(
            [notice("bad_parameter.survey", location=parameter.name, name=parameter.name, choices=choices)]
        )
    return value


def _form(call: Call) -> Form:
    ids = [name.strip() for name in call.parameters.get("retailers", "").split(",") if name.strip()]
    return make_form(call.upload(), ids, call.parameters.get("rows"), unsurveyed=_chosen(call, _ONLY) == "unsurveyed")


def _merge(call: Call) -> Merged:
    forms = [(upload.name, upload) for upload in call.uploads("forms")]
    return merge_forms(call.upload(), forms, keep_typed=_chosen(call, _TYPED) == "keep")


def _render_form(form: Form, format: str) -> Rendered:
    from catchment.outputs.sheets.survey_form import render_form

    return render_form(form)


def _render_merged(merged: Merged, format: str) -> Rendered:
    from catchment.outputs.results.survey_merge import render_merged

    return render_merged(merged, format)


SURVEY_FORM = Operation(
    "survey/form",
    "Make a form to measure the shelves of chosen retailers on",
    _form,
    Form,
    ("xlsx",),
    _render_form,
    parameters=(
        Column("retailers", "text"),
        Column("rows", "text"),
        _ONLY,
    ),
    quick=True,
    takes_settings=False,
)
SURVEY_MERGE = Operation(
    "survey/merge",
    "Fold returned survey forms into a new copy of the region",
    _merge,
    Merged,
    ("json", "xlsx"),
    _render_merged,
    files=(FileField(MAIN_FILE, "The region."), FileField("forms", "The returned forms.", many=True)),
    parameters=(_TYPED,),
    quick=True,
    takes_settings=False,
)
