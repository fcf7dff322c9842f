"""Files, bytes or cell grids to a Region, with every problem located."""

from catchment.inputs.coordinates import to_rd
from catchment.inputs.files import Source, Upload
from catchment.inputs.places import Places
from catchment.inputs.postcode_list import postcodes_in_area, stored_places
from catchment.inputs.problems import Problems
from catchment.inputs.references import match_ids
from catchment.inputs.region import read_region
from catchment.inputs.rows import Rows, Tables
from catchment.inputs.settings import parse_settings
from catchment.inputs.shelves import check_shelves
from catchment.inputs.tables import read_tables

__all__ = [
    "Places",
    "Problems",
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
