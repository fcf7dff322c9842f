"""The workbook that shows how to give scans and weekly totals."""

from catchment.model.history import SCAN_FLOWS, SCANS, WEEKS, Scans, Weeks
from catchment.model.notice import text
from catchment.outputs.columnar import Columns, pick
from catchment.outputs.sheets.input_table import input_sheet
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Cell, Sheet
from catchment.outputs.xlsx.writer import write_workbook


def scan_columns(scans: Scans) -> Columns:
    return {
        "flow": pick([flow.upper() for flow in SCAN_FLOWS], scans.flow),
        "postcode": pick(scans.codes, scans.postcode),
        "retailer_id": pick(scans.ids, scans.retailer),
        "volume_m3": scans.volume_m3,
        "arrival": scans.arrival.tolist(),
        "departure": scans.departure.tolist(),
    }


def week_columns(weeks: Weeks) -> Columns:
    totals = {f"parcels_{flow}": weeks.parcels[:, number].astype(int) for number, flow in enumerate(SCAN_FLOWS)}
    return {"week": [f"{monday:%G-W%V}" for monday in weeks.monday.tolist()], **totals}


def history_workbook(example: tuple[Scans, Weeks] | None) -> bytes:
    """Blank, or holding simulated scans."""
    lines = text("history.start").split("\n") + ([text("history.example")] if example else [])
    cells = [Cell(1, 1, text("forecast.title"), styles.TITLE), *(Cell(r, 1, line) for r, line in enumerate(lines, 2))]
    heights = dict.fromkeys(range(2, len(cells) + 1), 20.0) | {1: 36}
    return write_workbook(
        [
            Sheet(text("sheet.start"), cells=tuple(cells), widths={1: 120}, heights=heights),
            input_sheet(SCANS, example and scan_columns(example[0]), needed=("postcode", "volume_m3", "departure")),
            input_sheet(
                WEEKS,
                example and week_columns(example[1]),
                without=("flow", "parcels"),
                needed=[f"parcels_{flow}" for flow in SCAN_FLOWS],
            ),
        ]
    )
