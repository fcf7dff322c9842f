"""Reading a postcode list from a file: the GeoNames download, or any table of postcodes and coordinates."""

import re
from dataclasses import replace

import numpy as np

from catchment.inputs.error_collector import ErrorCollector, listed
from catchment.inputs.files import Source, open_source
from catchment.inputs.geo.coordinates import typed_coordinates
from catchment.inputs.geo.postcode_index import Names, Places
from catchment.inputs.geo.postcode_list import store_places, stored_places
from catchment.inputs.grid import Grid
from catchment.inputs.names import fold
from catchment.inputs.tables.detection import assign_parts
from catchment.inputs.tables.reader import read_grid
from catchment.inputs.tables.rows import Rows
from catchment.model.arrays import Bools
from catchment.model.notice import InputError, Notice, notice, text
from catchment.model.postcode_list import Imported
from catchment.model.schema import LOCATION, POSTCODE, POSTCODES, Column

_TOWN = Column("list_town", "text", aliases=("town", "city", "place", "place name", "woonplaats", "plaatsnaam", "stad"))
_COUNTRY = Column("list_country", "text", aliases=("country", "country code", "landcode"))
_LIST = replace(POSTCODES, columns=(POSTCODE, *LOCATION, _TOWN, _COUNTRY))
_GEONAMES_COLUMNS = {"list_country": 0, "postcode": 1, "list_town": 2, "lat": 9, "lon": 10}
_DUTCH = {"", "nl", "nld", "528", "nederland", "netherlands", "thenetherlands", "holland"}
_EXAMPLES = 5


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
    rows, abroad = _dutch_rows(read_grid(grid, _LIST, problems))
    stored = _sound_list() if keep_stored else None
    if abroad and not len(rows):
        if not stored:
            raise InputError(abroad)
        return Imported(0, len(stored), warnings=abroad)
    places, usable = _places(rows, problems)
    whole = _merged(stored, places) if stored else places
    store_places(whole)
    left_out = () if usable.all() else (notice("postcodes_left_out", count=len(rows) - usable.sum()),)
    warnings = (*problems.notices, *abroad, *left_out, *(problems.errors[:_EXAMPLES] if left_out else ()))
    return Imported(len(places), len(whole), text("postcodes.credit") if from_geonames else None, warnings)


def _is_geonames(grid: Grid) -> bool:
    """GeoNames has no header; each line starts with the country and the postcode."""
    if grid.style != "csv" or len(grid.columns) not in (11, 12):
        return False
    return bool(re.fullmatch(r"[A-Z]{2}", grid.columns[0][0]) and re.search(r"[0-9]", grid.columns[1][0]))


def _dutch_rows(rows: Rows) -> tuple[Rows, tuple[Notice, ...]]:
    """Belgium's postcodes have four digits too, and many of them lie near enough to pass for Dutch."""
    countries = rows[_COUNTRY.name]
    others = sorted(country for country in set(countries.tolist()) if fold(country) not in _DUTCH)
    if not others:
        return rows, ()
    abroad = np.isin(countries.astype(str), others)
    return rows.take(~abroad), (notice("postcodes_abroad", count=abroad.sum(), countries=listed(others)),)


def _places(rows: Rows, problems: ErrorCollector) -> tuple[Places, Bools]:
    x, y = typed_coordinates(rows, problems)
    usable = ~np.isnan(x) & (rows["postcode"] != "")
    if usable.sum() <= len(rows) / 2:
        problems.raise_errors()
        problems.error("no_location.list", rows.locate())
        problems.raise_errors()
    towns = rows[_TOWN.name][usable] if rows.has(_TOWN.name) else None
    return Places.of(rows["postcode"][usable].tolist(), x[usable], y[usable], towns), usable


def _sound_list() -> Places | None:
    """A damaged list has nothing to keep. One of a later release is still refused."""
    try:
        return stored_places()
    except InputError as error:
        if error.errors[0].code == "postcode_list_damaged":
            return None
        raise


def _merged(old: Places, new: Places) -> Places:
    """New points win. A postcode keeps its town if the new list names none."""
    keys, first = np.unique(np.append(new.keys, old.keys), return_index=True)
    towns = np.full(len(keys), "", object)
    for places in (old, new):
        names = _towns(places)
        towns[np.searchsorted(keys, places.keys[names != ""])] = names[names != ""]
    x, y = np.append(new.x, old.x)[first], np.append(new.y, old.y)[first]
    return Places(keys, x, y, towns if (towns != "").any() else None)


def _towns(places: Places) -> Names:
    return np.full(len(places), "", object) if places.towns is None else places.towns
