"""The plan that a file holds: its Assignments, and for what those leave out, its current retailers."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from catchment.inputs.files import Upload
from catchment.inputs.region.assignments import read_assignments
from catchment.inputs.region.reader import read_region
from catchment.model.adoption import with_closed
from catchment.model.arrays import NONE
from catchment.model.difference import NamedPlan
from catchment.model.notice import InputError, Notice, notice, text
from catchment.model.region import Region

_NO_PLAN = {"no_assignments", "missing_table", "empty_table"}
_NO_REGION = {"missing_table", "not_a_workbook"}


def _name(file: Path | Upload) -> str:
    return re.sub(r"\.(xls[xmb]?|ods|zip|json|csv)$", "", file.name, flags=re.IGNORECASE) or text("page.unnamed")


def _in_file(found: Notice, file: Path | Upload) -> Notice:
    """There are two files, so a cell alone does not say where to look."""
    if not file.name or file.name in (found.location or ""):
        return replace(found, question=None)
    return replace(found, question=None, location=f"{file.name}: {found.location}" if found.location else file.name)


def _region(file: Path | Upload, overrides: Mapping[str, str]) -> Region:
    """Capacities are only needed to say how full the shops are."""
    with suppress(InputError):
        return read_region(file, overrides)
    return read_region(file, overrides, need_capacity=False)


def _plan(file: Path | Upload, region: Region) -> NamedPlan:
    current = region.postcodes.current
    try:
        proposal = read_assignments(file, region)
    except InputError as error:
        if not all(found.code in _NO_PLAN for found in error.errors):
            raise
        if (current == NONE).all():
            raise InputError([notice("no_plan_in_file")]) from None
        return NamedPlan(_name(file), region, current, in_assignments=False)
    retailer = np.where(proposal.retailer == NONE, current, proposal.retailer)
    temporary = any(found.code == "temporary_moves" for found in proposal.notices)
    planned = replace(region, postcodes=replace(region.postcodes, current=retailer))
    region = replace(with_closed(planned, proposal.left_out or ()), postcodes=region.postcodes)
    return NamedPlan(_name(file), region, retailer, True, proposal.says_usual, temporary)


def read_plan(file: Path | Upload, overrides: Mapping[str, str], otherwise: Region | None = None) -> NamedPlan:
    """A file that is only a list of postcodes with their shops is read as a plan for the region `otherwise`."""
    try:
        return _plan(file, _region(file, overrides))
    except InputError as error:
        if otherwise and any(found.code in _NO_REGION for found in error.errors):
            none = np.full_like(otherwise.postcodes.current, NONE)
            try:
                return _plan(file, replace(otherwise, area=None, postcodes=replace(otherwise.postcodes, current=none)))
            except InputError as other:
                error = error if other.errors[0].code == "no_plan_in_file" else other
        raise type(error)(_in_file(found, file) for found in error.errors) from None
