"""The last section of Summary: each closed shop, and what its neighbours gain."""

from catchment.model.catalogue import text
from catchment.model.report import Report
from catchment.outputs.closure_lines import closing_line, closings
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Cell, Style


def closed_shop_cells(report: Report, row: int) -> list[Cell]:
    cells: list[Cell] = []
    for closing in closings(report):
        cells.append(Cell(row, 1, closing_line(report, closing), Style(bold=True)))
        for at, gain in enumerate(closing.gains, row + 1):
            remark = text("gain.remark", count=gain.postcodes, parcels=gain.parcels)
            cells += [
                Cell(at, 1, report.region.retailers.label(gain.target), styles.WORDS),
                Cell(at, 2, gain.postcodes, Style(format="+0", bold=True, align="right")),
                Cell(at, 3, remark, styles.WORDS),
            ]
        row += len(closing.gains) + 2
    return cells
