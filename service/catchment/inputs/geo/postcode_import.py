"""Reading a postcode list from a file: the GeoNames download, or any table of postcodes and coordinates."""

import re
from dataclasses import dataclass, replace

import numpy as np

from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.files import Source, open_source
from catchment.inputs.geo.coordinates import typed_coordinates
from catchment.inputs.geo.postcode_index import Places
from catchment.inputs.geo.postcode_list import store_places, stored_places
from catchment.inputs.grid import Grid
from catchment.inputs.tables.detection import assign_parts
from catchment.inputs.tables.reader import read_grid
from catchment.model.notice import Notice, notice
from catchment.model.schema import LOCATION, POSTCODE, POSTCODES

_LIST = replace(POSTCODES, columns=(POSTCODE, *LOCATION))
_GEONAMES_COLUMNS = {"postcode": 1, "lat": 9, "lon": 10}
_EXAMPLES = 5


@dataclass(frozen=True)
class Imported:
    count: int
    total: int
    from_geonames: bool
    notices: tuple[Notice, ...]


def import_postcodes(source: Source, *, keep_stored: bool = True) -> Imported:
    """Store the file's postcodes, in addition to the stored ones or in their place. Raises InputError.

    Public lists have stray rows, so these are left out with a warning, unless they are most of the file.
    """
    problems = ErrorCollector()
    parts = assign_parts(open_source(source), [_LIST], problems)
    problems.raise_errors()
    grid = parts[_LIST.name].load()
    from_geonames = _is_geonames(grid)
    if from_geonames:
        columns = [grid.columns[position] for position in _GEONAMES_COLUMNS.values()]
        grid = replace(grid, columns=columns, headers=tuple(_GEONAMES_COLUMNS))
    rows = read_grid(grid, _LIST, problems)
    x, y = typed_coordinates(rows, problems)
    usable = ~np.isnan(x) & (rows["postcode"] != "")
    if usable.sum() <= len(rows) / 2:
        problems.raise_errors()
        problems.error("no_location.list", rows.locate())
        problems.raise_errors()
    places = Places.of(rows["postcode"][usable].tolist(), x[usable], y[usable])
    stored = stored_places() if keep_stored else None
    whole = _merged(stored, places) if stored else places
    store_places(whole)
    left_out = () if usable.all() else (notice("postcodes_left_out", count=len(rows) - usable.sum()),)
    return Imported(
        len(places), len(whole), from_geonames, (*problems.notices, *left_out, *problems.errors[:_EXAMPLES])
    )


def _is_geonames(grid: Grid) -> bool:
    """GeoNames has no header; each line starts with the country and the postcode."""
    if grid.style != "csv" or len(grid.columns) not in (11, 12):
        return False
    return bool(re.fullmatch(r"[A-Z]{2}", grid.columns[0][0]) and re.search(r"[0-9]", grid.columns[1][0]))


def _merged(old: Places, new: Places) -> Places:
    kept = old.take(~np.isin(old.keys, new.keys))
    return Places.of(np.append(kept.keys, new.keys), np.append(kept.x, new.x), np.append(kept.y, new.y))
