"""Which shops a form is for, and reading the forms that come back."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, refusal, shown
from catchment.inputs.files import Source
from catchment.inputs.region.fields import read_records
from catchment.inputs.region.form_cells import check_names, with_own_remarks, with_typed_space
from catchment.inputs.region.phone_surveys import phone_content, read_phone_surveys
from catchment.inputs.region.shelves import UNFINISHED_SHELVES, measured_rows
from catchment.inputs.tables.reader import read_tables
from catchment.inputs.tables.references import match_ids
from catchment.model.arrays import NONE
from catchment.model.notice import InputError, Notice, TooLarge, notice, text
from catchment.model.region import Region, Shelf
from catchment.model.survey import FORM, SHELF_SPACE, SHOP_NAME, Returned

_RETURNED_FORM = replace(FORM, columns=(SHOP_NAME, *UNFINISHED_SHELVES.columns, SHELF_SPACE))
_SPAN = re.compile(r"([0-9]{1,7}):([0-9]{1,7})")


def retailers_named(region: Region, ids: Sequence[str]) -> list[int]:
    """Their rows, in the order given."""
    rows = match_ids(ids, region.retailers.ids).tolist()
    if unknown := [shown(name) for name, row in zip(ids, rows, strict=True) if row == NONE]:
        raise InputError(notice("unknown_retailer.form", location="retailers", retailer_id=name) for name in unknown)
    return rows


def retailers_selected(region: Region, selection: str, key: str = "no_shops_chosen.selection") -> list[int]:
    """The retailers in a selection of sheet rows, such as `Retailers!2:4,9:9`."""
    origin = region.origins["retailers"]
    sheet, _, spans = selection.rpartition("!")
    chosen = np.zeros(len(origin.rows), bool)
    if sheet == origin.name:
        for first, last in _SPAN.findall(spans):
            chosen |= (int(first) <= origin.rows) & (origin.rows <= int(last))
    if not chosen.any():
        raise refusal(key, sheet=origin.name)
    return np.flatnonzero(chosen).tolist()


def read_forms(sources: Iterable[tuple[str, Source]], region: Region) -> list[Returned]:
    """Each form by its name. Raises InputError with the problems of all of them, each place naming its file."""
    forms, problems, names, from_phones = list[Returned](), ErrorCollector(), set[str](), False
    for number, (name, source) in enumerate(sources, 1):
        name = (
            shown(name)
            if name and shown(name) not in names
            else text("survey.numbered", name=shown(name), number=number).strip()
        )
        names.add(name)
        try:
            if content := phone_content(source):
                forms += read_phone_surveys(content, region)
                from_phones = True
            else:
                forms.append(_read_form(name, source, region))
        except TooLarge:
            raise
        except InputError as error:
            problems.include(InputError(_in_file(name, error.errors)))
    problems.raise_errors()
    if not any(form.shelves or form.phone_survey for form in forms):
        if from_phones:
            raise InputError([notice("no_surveys.phone"), *(found for form in forms for found in form.notices)])
        raise refusal("no_surveys")
    return forms


def _read_form(name: str, source: Source, region: Region) -> Returned:
    problems = ErrorCollector()
    rows = read_tables(source, [_RETURNED_FORM], problems)["shelves"]
    rows = measured_rows(with_typed_space(with_own_remarks(rows, problems), problems), problems)
    check_names(rows, region.retailers, problems)
    problems.raise_errors()
    shelves = read_records(rows, Shelf, region.retailers.ids, problems)
    return Returned(name, shelves, _in_file(name, problems.notices))


def _in_file(name: str, notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """As Excel names a cell of another workbook: `[form.xlsx]Shelves!C4`."""

    def place(location: str | None) -> str:
        if not location or location == name or location.startswith(f"{name}:"):
            return location or name
        return f"[{name}]{location}"

    return tuple(replace(found, location=place(found.location)) for found in notices)
