"""The plan that a result workbook holds beside its input, and what someone has changed in either since."""

from dataclasses import dataclass

import numpy as np

from catchment.inputs.cells.words import as_text
from catchment.inputs.files import Source, open_source
from catchment.inputs.region.assignments import read_assignments
from catchment.model.adoption import Proposal
from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.model.catalogue import translations
from catchment.model.notice import InputError
from catchment.model.region import Region

_ROUNDING_M = 1.0
_NO_PLAN = ("no_assignments", "missing_column", "missing_table")
_POSTCODE, _FROM = 0, 2
"""Their columns on the sheet Changes."""


@dataclass(frozen=True, eq=False)
class EarlierPlan:
    """The arrays have a row per postcode and a column per flow.

    `edited` marks the shops that were typed into Assignments: the trip beside them is that to another shop. `accounted`
    marks where the result explains why its shop is not the current one.
    """

    proposal: Proposal
    edited: Bools
    accounted: Bools


def earlier_plan(source: Source, region: Region) -> EarlierPlan | None:
    """None if the source holds none. Raises InputError for one with faults."""
    if not (region.original and region.original.has_assignments):
        return None
    try:
        proposal = read_assignments(source, region)
    except InputError as error:
        if error.errors[0].code in _NO_PLAN:
            return None
        raise
    current, told = region.postcodes.current, proposal.distance_m
    edited = np.abs(told - _metres(region, proposal.listed)) > _ROUNDING_M
    was_current = np.abs(told - _metres(region, current)) <= _ROUNDING_M
    return EarlierPlan(proposal, edited, (current == NONE) | (edited & was_current) | _moved(source, region)[:, None])


def _metres(region: Region, shops: Ints) -> Floats:
    """NaN where there is no shop."""
    homes, listed, count = region.postcodes, region.distances, len(region.retailers)
    metres = np.hypot(homes.x[:, None] - region.retailers.x[shops], homes.y[:, None] - region.retailers.y[shops])
    if len(listed):
        keys, wanted = (
            listed.postcode.astype(np.int64) * count + listed.retailer,
            np.arange(len(homes))[:, None] * count,
        )
        order = np.argsort(keys)
        place = order[np.minimum(np.searchsorted(keys, wanted + shops, sorter=order), len(keys) - 1)]
        metres = np.where(keys[place] == wanted + shops, listed.metres[place], metres)
    return np.where(shops == NONE, np.nan, metres)


def _moved(source: Source, region: Region) -> Bools:
    """The postcodes on the sheet Changes, provided that all of them still have the current shop that it names."""
    names, homes = translations("sheet.changes"), region.postcodes
    parts = [part for part in open_source(source) if part.name.partition(" (Catchment")[0] in names]
    columns = max(parts, key=lambda part: part.is_result).load().columns if parts else []
    rows, ids = {code: row for row, code in enumerate(homes.codes)}, (*region.retailers.ids, None)
    moved = np.zeros(len(homes), bool)
    for code, shop in zip(columns[_POSTCODE], columns[_FROM], strict=True) if len(columns) > _FROM else ():
        if (row := rows.get(str(as_text(code)))) is not None:
            if as_text(shop) not in (ids[homes.current[row, 0]], ids[homes.current[row, 1]]):
                return np.zeros(len(homes), bool)
            moved[row] = True
    return moved
