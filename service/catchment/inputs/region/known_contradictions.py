"""Contradictions that are certain although the input has errors, so that the user hears of both at once."""

from dataclasses import replace

import numpy as np

from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.tables.rows import Tables
from catchment.model.arrays import NONE
from catchment.model.contradictions import contradictions
from catchment.model.notice import InputError
from catchment.model.region import Region

_ABOUT_DISTANCES = ("lock_without_distance", "no_retailer_allowed")


def add_known_contradictions(region: Region, tables: Tables, problems: ErrorCollector) -> None:
    """Left out is whatever may only follow from an error: a lock whose shop is misspelt has a shop."""
    homes, distances, ids = region.postcodes, region.distances, region.retailers.ids
    if not problems.has_errors or not ids or region.retailers.closed.all() or not len(homes):
        return
    misspelt = tables["postcodes"].given("current_retailer_id") & (homes.current[:, 0] == NONE)
    unnamed = np.array([not code for code in homes.codes])
    checked = replace(region, postcodes=replace(homes, locked=homes.locked & ~misspelt & ~unnamed))
    complete = not ((distances.postcode == NONE) | (distances.retailer == NONE)).any()
    found = [each for each in contradictions(checked) if complete or each.code not in _ABOUT_DISTANCES]
    problems.include(InputError(each for each in found if each.postcode))
