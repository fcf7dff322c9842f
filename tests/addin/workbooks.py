"""What the tests against a real service share."""

from catchment.inputs import read_region
from catchment.outputs import render
from tests.support.survey_workbooks import region_sheets

KEY = "a-key-for-the-tests-of-the-addin"
RESULTS = ("Summary", "Assignments", "Loads", "Warnings")


def template_with(path, source, **overrides):
    path.write_bytes(render(read_region(source, overrides), "xlsx").content)
    return path


def three_shops(path):
    """The template with three shops. 't Hoekje (007) is too small for its own postcode, which has to go to B."""
    sheets = region_sheets(Scenarios=[["Scenario", "Retailer ID", "Closed"], ["Without B", "B", "yes"]])
    sheets["Retailers"][1][4] = 0.5
    return template_with(path, {"sheets": sheets})


def column(user, sheet, header):
    return [row[header] for row in user.records(sheet)]


def cell_of(user, sheet, header, row):
    return user.front.sheets[sheet].range((row, user.rows(sheet)[0].index(header) + 1))


def snapshot(user, names):
    return {name: user.rows(name) for name in names}
