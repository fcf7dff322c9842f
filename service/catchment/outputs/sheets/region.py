"""The input sheets of a region, or blank ones, with the live figures on Retailers."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from catchment.model import schema
from catchment.model.catalogue import text
from catchment.model.origin import column_letters, quoted_sheet
from catchment.model.region import Region
from catchment.model.settings import STYLE_DEFAULTS
from catchment.outputs.columnar import Columns, Values, plain
from catchment.outputs.region_tables import own_columns, region_tables
from catchment.outputs.sheets.columns import top_printed
from catchment.outputs.sheets.input_table import input_sheet
from catchment.outputs.sheets.settings import SETTING_NAMES, settings_sheet
from catchment.outputs.xlsx.sheet import Formula, Sheet

_SPARE_RETAILERS = 200
"""Empty rows of Retailers that already have their formulas."""
_SPARE_SHELVES = 3000
_RETAILER_LIST = "retailer_ids"
_YES = '{"yes","ja","y","j","x","1","true","waar","on","aan","✓","✔","☑"}'
_NEEDED = {
    "retailers": ("x", "y", "capacity_m3"),
    "postcodes": ("x", "y", "parcels_2tna", "parcels_asia", "volume_2tna_m3", "volume_asia_m3"),
}


def region_sheets(region: Region | None, listed: Columns | None = None) -> dict[str, Sheet]:
    """By table name, in the order of their tabs. Without a region they are blank, but for the postcodes `listed`."""
    tables = region_tables(region) if region else {"postcodes": dict(listed or {})}
    own = own_columns(region) if region else {}
    tables["retailers"] = tables.get("retailers", {}) | _live_columns(region, tables.get("retailers", {}))
    sheets = {
        table.name: input_sheet(
            _in_its_measure(table, region),
            tables.get(table.name),
            own=own.get(table.name),
            retailer_list=None if table is schema.RETAILERS else _RETAILER_LIST,
            without=_unused(table, region, tables.get(table.name, {})),
            needed=(*_NEEDED.get(table.name, ()), *(("parcels", "volume_m3") if region else ())),
        )
        for table in schema.REGION_TABLES
        if table is not schema.SETTINGS
    }
    sheets |= {name: top_printed(sheets[name]) for name in ("shelves", "distances")}
    shops = quoted_sheet(schema.RETAILERS.sheet)
    ids = f"OFFSET({shops}!$A$1,1,0,MAX(COUNTA({shops}!$A:$A)-1,1),1)"
    return {
        "retailers": replace(sheets.pop("retailers"), names={_RETAILER_LIST: ids}),
        "postcodes": top_printed(sheets.pop("postcodes")),
        "settings": settings_sheet(region.settings if region else STYLE_DEFAULTS["practical"], own.get("settings")),
        **sheets,
    }


def _unused(table: schema.Table, region: Region | None, values: dict[str, Values]) -> list[str]:
    """Once Postcodes has its demand, the other ways to give demand and place would only be in the way."""
    if region is None:
        return []
    empty = [c.name for c in table.columns if c.only_if_used and set(plain(values.get(c.name, ()))) <= {None, ""}]
    return empty + [c.name for c in table.columns if table is schema.POSTCODES and c.name not in values]


def _in_its_measure(table: schema.Table, region: Region | None) -> schema.Table:
    if table is not schema.RETAILERS or not (region and region.counts_parcels):
        return table
    usable = replace(table["usable_m3"], unit=text("space.in_header"))
    return replace(table, columns=tuple(usable if c.name == usable.name else c for c in table.columns))


def _letters(table: schema.Table, without: Collection[str] = ()) -> dict[str, str]:
    shown = (column for column in table.columns if column.name not in without)
    return {column.name: column_letters(number) for number, column in enumerate(shown, 1)}


def _surveyed_formula(row: int, last_shelf: int) -> str:
    """EXACT keeps 007 apart from 7, which SUMIF does not. An empty count means one shelf."""
    shop = f"${_letters(schema.RETAILERS)['retailer_id']}{row}"
    sheet = quoted_sheet(schema.SHELVES.sheet)
    shelf = {name: f"{sheet}!${at}$1:${at}${last_shelf}" for name, at in _letters(schema.SHELVES).items()}
    mine = f"--EXACT({shelf['retailer_id']},{shop})"
    sizes = f"{mine},{shelf['length_cm']},{shelf['depth_cm']},{shelf['height_cm']}"
    total = f'SUMPRODUCT({sizes},{shelf["count"]})+SUMPRODUCT({sizes},--({shelf["count"]}=""))'
    return f'IF({shop}="","",IF(SUMPRODUCT({mine})=0,"",({total})/1000000))'


def _usable_formula(row: int, letters: Mapping[str, str], region: Region | None) -> str:
    """A shop's capacity in parcels counts as it is, or by the mean parcel. In a blank template that is not known."""
    cell = {name: f"${letter}{row}" for name, letter in letters.items()}
    typed, surveyed = cell["capacity_m3"], cell["surveyed_m3"]
    alpha, beta, assumed = SETTING_NAMES.values()
    capacity = f"IF(ISNUMBER({typed}),{typed},IF(ISNUMBER({surveyed}),{surveyed},{assumed}))"
    parcels, mean = cell.get("capacity_parcels"), region.mean_parcel_m3 if region else 0
    reserved, reserved_parcels = f"N({cell['reserved_m3']})", f"N({cell.get('reserved_parcels', 0)})"
    if region and region.counts_parcels:
        capacity, reserved = f"N({parcels})", f"({reserved_parcels}+{reserved}*{1 / mean if mean else 0!r})"
    elif mean:
        only_parcels = f"AND(ISNUMBER({parcels}),NOT(ISNUMBER({typed})))"
        capacity = f"IF({only_parcels},{parcels}*{mean!r}/{alpha},{capacity})" if parcels else capacity
        reserved = f"({reserved}+{reserved_parcels}*{mean!r})"
    space = f"MAX({alpha}*{beta}*{capacity}-{reserved},0)"
    if parcels and not (mean or (region and region.counts_parcels)):
        space = f'IF(AND(ISNUMBER({parcels}),NOT(ISNUMBER({typed}))),"",{space})'
    closed = f"ISNUMBER(MATCH(TRIM({cell['closed']}),{_YES},0))"
    return f'IF({cell["retailer_id"]}="","",IF({closed},0,{space}))'


def _live_columns(region: Region | None, values: dict[str, Values]) -> dict[str, Values]:
    """Formulas that Excel 2007 has, each stored with the value that Catchment itself computes."""
    spare, letters = [""] * _SPARE_RETAILERS, _letters(schema.RETAILERS, _unused(schema.RETAILERS, region, values))
    surveyed = ["" if np.isnan(m3) else m3 for m3 in region.surveyed_m3.tolist()] if region else []
    usable = np.nan_to_num(region.usable_m3).tolist() if region else []
    last_shelf = _SPARE_SHELVES + (len(region.shelves) if region else 0)
    return {
        "surveyed_m3": [Formula(_surveyed_formula(row, last_shelf), m3) for row, m3 in enumerate(surveyed + spare, 2)],
        "usable_m3": [Formula(_usable_formula(row, letters, region), m3) for row, m3 in enumerate(usable + spare, 2)],
    }
