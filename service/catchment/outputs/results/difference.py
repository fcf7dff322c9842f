"""The difference between two plans: as JSON, and as a workbook with both maps, the postcodes and the shops."""

from dataclasses import replace

from catchment.model.catalogue import text
from catchment.model.difference import Difference
from catchment.model.notice import notice_json
from catchment.outputs import difference
from catchment.outputs.account import Account
from catchment.outputs.columnar import records
from catchment.outputs.difference import SIDES
from catchment.outputs.formats.json_document import dumps
from catchment.outputs.pictures.difference import difference_map
from catchment.outputs.sheets import columns as kind
from catchment.outputs.sheets.columns import Layout, result_block
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Cell, Sheet, Style
from catchment.outputs.xlsx.writer import write_workbook

_CHANGES: Layout = {
    "postcode": kind.CODE,
    "flow": kind.SHORT,
    "from_retailer_id.before": kind.CODE,
    "from_name.before": kind.NAME,
    "to_retailer_id.after": kind.CODE,
    "to_name.after": kind.NAME,
    "parcels": kind.HUNDREDTHS,
    "distance_change_m": kind.SIGNED,
}
_SHOPS: Layout = {
    "retailer_id": kind.CODE,
    "name": kind.NAME,
    "postcodes_before": kind.WHOLE,
    "postcodes_after": kind.WHOLE,
    "parcels_before": kind.WHOLE,
    "parcels_after": kind.WHOLE,
    "utilisation_before": kind.PERCENT,
    "utilisation_after": kind.PERCENT,
}
_FIGURES = ("name", "average_distance_m", "overloaded_retailers", "retailers_in_use", "postcodes", "parcels")
_FIGURE = Style(format="0", align="right")


def account(found: Difference) -> Account:
    figures = difference.summary(found)
    trips = [text("difference.trips", **{side: figures[side]["average_distance_m"] or 0.0 for side in SIDES})]
    headline, *lines = difference.difference_lines(found)
    return Account([headline, *trips, *lines])


def as_json(found: Difference) -> bytes:
    headline, *lines = difference.difference_lines(found)
    return dumps(
        {
            "headline": headline,
            "lines": lines,
            "summary": difference.summary(found),
            "changes": records(difference.changes(found)),
            "retailers": records(difference.retailers(found)),
            "warnings": [notice_json(note) for note in found.warnings],
        }
    )


def _overview(found: Difference) -> Sheet:
    figures, lines = difference.summary(found), difference.difference_lines(found)
    cells = [Cell(row, 1, line, styles.HEADLINE if row == 1 else styles.NOTE) for row, line in enumerate(lines, 1)]
    top = len(lines) + 2
    cells += [Cell(row, 1, text(f"difference.figure.{name}")) for row, name in enumerate(_FIGURES, top + 1)]
    for column, side in enumerate(SIDES, 2):
        cells.append(Cell(top, column, text(f"difference.{side}"), replace(styles.SECTION, align="right")))
        cells += [Cell(row, column, figures[side][name], _FIGURE) for row, name in enumerate(_FIGURES, top + 1)]
    below = top + len(_FIGURES) + 2
    maps = [replace(difference_map(found, side), row=below, column=1 + 3 * at) for at, side in enumerate(SIDES)]
    cells.append(Cell(top, 1, None, styles.SECTION))
    return Sheet(text("sheet.summary"), cells=tuple(cells), widths={1: 28, 2: 35, 3: 35}, pictures=tuple(maps))


def as_workbook(found: Difference) -> bytes:
    changes = Sheet(text("sheet.changes"), (result_block(_CHANGES, difference.changes(found)),), filtered=True)
    shops = Sheet(text("sheet.loads"), (result_block(_SHOPS, difference.retailers(found)),), filtered=True)
    return write_workbook([_overview(found), changes, shops])
