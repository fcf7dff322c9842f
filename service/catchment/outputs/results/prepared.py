"""A region that Catchment filled in, from scans or from roads: ready to solve, with an account of what was done."""

from typing import Any

import numpy as np

from catchment.model.history import SCAN_FLOWS, Forecast, Peak, Variation
from catchment.model.notice import text
from catchment.model.roads import RoadDistances
from catchment.outputs.account import Account
from catchment.outputs.formats.csv_table import table_csv
from catchment.outputs.formats.json_document import changed_region
from catchment.outputs.formats.workbooks import region_workbook
from catchment.outputs.region_tables import region_tables
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import PLAIN, Block, Cell, Field, Sheet, Style

Prepared = Forecast | RoadDistances
_LETTERS_PER_LINE = 110


def _when(peak: Peak) -> str:
    day = text("forecast.day", day=peak.day)
    return day if peak.hour is None else text("forecast.hour", day=day, hour=peak.hour)


def _variation_lines(found: Variation | None) -> list[str]:
    if found is None or found.demand_uncertainty is None:
        return []
    percent, spread = 100 * found.demand_uncertainty, 100 * found.parcel_volume_spread
    return [text("variation.found", percent=percent, spread=spread), text("variation.days", days=found.peak_days)]


def _forecast_lines(result: Forecast) -> list[str]:
    peak = result.busiest
    parcels, volume = sum(peak.parcels.values()), sum(peak.volume_m3.values())
    return [
        text("forecast.headline", when=_when(peak), parcels=parcels, volume=volume),
        text("forecast.flows", volume=[peak.volume_m3[flow] for flow in SCAN_FLOWS]),
        text("forecast.basis", scans=result.scans_used, weeks=result.weeks_used, waiting=result.not_collected),
    ]


def _distance_lines(result: RoadDistances) -> list[str]:
    region = result.region
    pairs, postcodes, retailers = len(region.distances), len(region.postcodes), len(region.retailers)
    mode = text(f"distances.{result.mode}")
    return [
        text("distances.headline", pairs=pairs, mode=mode, postcodes=postcodes, retailers=retailers),
        *([text("distances.detour", percent=100 * (result.detour - 1))] if result.detour else []),
        text("distances.all" if pairs == postcodes * retailers else "distances.some", count=pairs / postcodes),
        text("distances.credit"),
    ]


def prepared_lines(result: Prepared) -> list[str]:
    """What was done, in a few sentences. The first is the headline."""
    return _forecast_lines(result) if isinstance(result, Forecast) else _distance_lines(result)


def _all_lines(result: Prepared) -> list[str]:
    return prepared_lines(result) + (_variation_lines(result.variation) if isinstance(result, Forecast) else [])


def _weeks_block(weeks: tuple[Peak, ...], row: int) -> Block:
    def figures(header: str, values: list[float], format: str) -> Field:
        return Field(header, np.array(values), 13, Style(format=format, align="right", indent=1), styles.RESULT_HEADER)

    days = Field(text("forecast.week"), [_when(peak) for peak in weeks], 100, PLAIN, styles.RESULT_HEADER)
    parcels = figures(text("forecast.parcels"), [sum(peak.parcels.values()) for peak in weeks], "0")
    volumes = [
        figures(text("forecast.volume", flow=flow.upper()), [peak.volume_m3[flow] for peak in weeks], "0.0")
        for flow in SCAN_FLOWS
    ]
    return Block((days, parcels, *volumes), row)


def _about_sheet(result: Prepared) -> Sheet:
    title = text("forecast.title" if isinstance(result, Forecast) else "distances.title")
    headline, *lines = prepared_lines(result)
    cells = [Cell(1, 1, title, styles.TITLE), Cell(2, 1, headline, styles.HEADLINE)]
    cells += [Cell(row, 1, line) for row, line in enumerate(lines, 3)]
    blocks = (_weeks_block(result.weeks, len(cells) + 2),) if isinstance(result, Forecast) else ()
    row = len(cells) + 2 + sum(block.length + 2 for block in blocks)
    heights = {1: 32.0, 2: 26.0}
    if result.warnings:
        cells.append(Cell(row, 1, text("about.warnings"), styles.SECTION))
    for found in result.warnings:
        row += 1
        line = text("about.warning", message=found.message, place=found.location) if found.location else found.message
        cells.append(Cell(row, 1, line, Style(wrap=True)))
        heights[row] = 21 + 15 * (len(line) // _LETTERS_PER_LINE)
    if isinstance(result, Forecast) and (risk := _variation_lines(result.variation)):
        row += 2 if result.warnings else 0
        cells.append(Cell(row, 1, text("variation.title"), styles.SECTION))
        cells += [Cell(below, 1, line) for below, line in enumerate(risk, row + 1)]
    return Sheet(text("sheet.about"), blocks, tuple(cells), widths={1: 100}, heights=heights, tab=styles.GREEN)


def _summary(result: Prepared) -> dict[str, Any]:
    figures = {name: value for name, value in vars(result).items() if name not in ("region", "warnings")}
    return {"lines": _all_lines(result), **figures}


def account(result: Prepared) -> Account:
    return Account(_all_lines(result), result.warnings)


def as_workbook(result: Prepared) -> bytes:
    return region_workbook(result.region, front=[_about_sheet(result)])


def as_json(result: Prepared) -> bytes:
    return changed_region(result.region, _summary(result), result.warnings)


def as_csv(result: RoadDistances) -> bytes:
    """The table of distances alone."""
    return table_csv(region_tables(result.region)["distances"])
