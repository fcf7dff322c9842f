"""Small workbooks as users make them, written and read back with openpyxl alone."""

from datetime import date, timedelta

import openpyxl
from click.testing import CliRunner

from catchment.cli import main

SHELF_HEADER = ["Retailer ID", "Length (cm)", "Depth (cm)", "Height (cm)", "Count", "Surveyed on"]


def days_ago(days):
    return date.today() - timedelta(days=days)


def region_sheets(**more):
    """Three shops on a line, a kilometre apart, and a postcode beside each."""
    return {
        "Retailers": [
            ["Retailer ID", "Name", "X (m)", "Y (m)", "Capacity (m³)", "Closed", "Manager"],
            ["007", "'t Hoekje", 100000, 400000, 5, None, "north"],
            ["B", "=1+1", 101000, 400000, 5, None, "south"],
            ["C", "Kiosk", 102000, 400000, 5, None, "east"],
        ],
        "Postcodes": [
            ["Postcode", "X (m)", "Y (m)", "Parcels 2TNA", "Parcels ASIA", "Volume 2TNA (m³)", "Volume ASIA (m³)"],
            ["4811AA", 100000, 400100, 10, 5, 0.5, 0.25],
            ["4811AB", 101000, 400100, 10, 5, 0.5, 0.25],
            ["4811AC", 102000, 400100, 10, 5, 0.5, 0.25],
        ],
        **more,
    }


def save(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    book.save(path)
    return path


def records(path, sheet, header_row=1):
    rows = openpyxl.load_workbook(path, data_only=True)[sheet].iter_rows(min_row=header_row, values_only=True)
    header = next(rows)
    return [dict(zip(header, row, strict=True)) for row in rows if any(row)]


def run(*arguments, status=0):
    result = CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result
