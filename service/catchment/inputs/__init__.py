"""Files, bytes or cell grids to a Region, with every problem located."""

from catchment.inputs.error_collector import ErrorCollector
from catchment.inputs.files import Source, Upload
from catchment.inputs.geo.areas import postcodes_in_area
from catchment.inputs.geo.coordinates import to_rd
from catchment.inputs.geo.postcode_index import Places
from catchment.inputs.geo.postcode_list import stored_places
from catchment.inputs.region.reader import read_region
from catchment.inputs.region.settings import parse_settings
from catchment.inputs.region.shelves import check_shelves
from catchment.inputs.tables.reader import read_tables
from catchment.inputs.tables.references import match_ids
from catchment.inputs.tables.rows import Rows, Tables

__all__ = [
    "ErrorCollector",
    "Places",
    "Rows",
    "Source",
    "Tables",
    "Upload",
    "check_shelves",
    "match_ids",
    "parse_settings",
    "postcodes_in_area",
    "read_region",
    "read_tables",
    "stored_places",
    "to_rd",
]
