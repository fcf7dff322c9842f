"""Reads a plan back from a result, which may have been sorted, edited by hand, or outlived by its input."""

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, listed, refusal
from catchment.inputs.files import Source
from catchment.inputs.region.left_out import read_left_out
from catchment.inputs.tables.reader import read_tables
from catchment.inputs.tables.references import positions, require_retailers
from catchment.inputs.tables.rows import Rows
from catchment.model.adoption import ASSIGNMENTS, Proposal
from catchment.model.arrays import NONE, Bools, Floats, Ints
from catchment.model.notice import Notice
from catchment.model.region import Region

_REST_OF_A_RESULT = ("ignored_column", "ignored_table")


def read_assignments(source: Source, region: Region, *, lasting: bool = True) -> Proposal:
    """The source's plan for this region's postcodes and retailers. Raises InputError.

    The `lasting` plan is the one for after a temporary closure.
    """
    problems = ErrorCollector()
    tables = read_tables(source, [ASSIGNMENTS], problems)
    rows = tables["assignments"]
    problems.raise_errors()
    if not rows.has("retailer_id"):
        raise refusal("no_assignments", rows.locate())
    postcode = positions(rows["postcode"].tolist(), region.postcodes.codes)
    if (postcode == NONE).all():
        raise refusal("no_assignments.other_region", rows.locate(0, "postcode"))
    _warn_of_gone_postcodes(rows, postcode == NONE, problems)
    rows, postcode = rows.take(postcode != NONE), postcode[postcode != NONE]
    retailer = require_retailers(rows, "retailer_id", region.retailers.ids, problems)
    _warn_of_other_names(rows, retailer, region, problems)
    usual = require_retailers(rows, "usual_retailer_id", region.retailers.ids, problems)
    usual = usual if lasting else np.full_like(usual, NONE)
    if (usual != NONE).any():
        first = rows.locate(int(np.argmax(usual != NONE)), "usual_retailer_id")
        problems.warn("temporary_moves", first, count=len(np.unique(postcode[usual != NONE])))
    proposed = _by_flow(rows, postcode, np.where(usual == NONE, retailer, usual), len(region.postcodes), problems)
    problems.raise_errors()
    run = next((part.run for part in tables.parts if rows.origin and part.name == rows.origin.name), "")
    notices, says_usual = tuple(filter(_is_news, problems.notices)), "usual_retailer_id" in rows.values
    listed_shops, metres = _as_listed(rows, postcode, retailer, len(region.postcodes))
    left_out = read_left_out(tables.parts, run, region.retailers)
    return Proposal(proposed, notices, says_usual, listed_shops, metres, run, left_out)


def _as_listed(rows: Rows, postcode: Ints, retailer: Ints, count: int) -> tuple[Ints, Floats]:
    shops, metres = np.full((count, 2), NONE, np.int64), np.full((count, 2), np.nan)
    trips = np.array([cell if isinstance(cell, int | float) else np.nan for cell in rows["distance_m"]], float)
    for flow, other_flow in enumerate(("asia", "2tna")):
        speaking = (rows["flow"] != other_flow) & (retailer != NONE)
        shops[postcode[speaking], flow], metres[postcode[speaking], flow] = retailer[speaking], trips[speaking]
    return shops, metres


def _is_news(found: Notice) -> bool:
    return found.code not in _REST_OF_A_RESULT


def _warn_of_gone_postcodes(rows: Rows, gone: Bools, problems: ErrorCollector) -> None:
    if gone.any():
        codes = listed(list(dict.fromkeys(rows["postcode"][gone])))
        problems.warn("assignment_of_unknown_postcode", rows.locate(int(gone.argmax()), "postcode"), postcodes=codes)


def _warn_of_other_names(rows: Rows, retailer: Ints, region: Region, problems: ErrorCollector) -> None:
    """Someone who edits a shop's name and not its id would otherwise believe that the postcode has moved."""
    names = np.array([*region.retailers.names, ""], object)[retailer]
    differs = np.flatnonzero((retailer != NONE) & rows.given("name") & (rows["name"] != names))
    if len(differs):
        row = int(differs[0])
        shop = region.retailers.label(retailer[row])
        problems.warn("assignment_name_differs", rows.locate(row, "name"), count=len(differs), shop=shop)


def _by_flow(rows: Rows, postcode: Ints, retailer: Ints, count: int, problems: ErrorCollector) -> Ints:
    """Two rows may say the same, but not send the same parcels to two shops."""
    proposed = np.full((count, 2), NONE, np.int64)
    rival = np.full(len(rows), NONE, np.int64)
    for flow, other_flow in enumerate(("asia", "2tna")):
        speaking = np.flatnonzero((rows["flow"] != other_flow) & (retailer != NONE))
        homes, first, place = np.unique(postcode[speaking], return_index=True, return_inverse=True)
        proposed[homes, flow] = retailer[speaking[first]]
        earlier = speaking[first][place]
        clash = retailer[speaking] != retailer[earlier]
        rival[speaking[clash]] = earlier[clash]

    def values(row: int) -> dict[str, object]:
        return {"postcode": rows["postcode"][row], "other": rows.locate(int(rival[row]), "retailer_id")}

    problems.errors_at(rows, rival != NONE, "retailer_id", "assigned_twice", values)
    return proposed
