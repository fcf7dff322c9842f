"""The Calendar sheet: a row per closure, with a column per week, and below it what happens in each period."""

from datetime import date, timedelta

from catchment.model.calendar import Calendar, Closure
from catchment.model.catalogue import format_date, text
from catchment.outputs.calendar_lines import calendar_lines, shop_names
from catchment.outputs.columnar import Columns
from catchment.outputs.sheets import columns as kind
from catchment.outputs.sheets.columns import Layout, as_result, result_block
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Block, Cell, Field, Highlight, Sheet, Style

CLOSED, COLLIDES = "■", "✖"
MOST_WEEKS = 60
_TABLE_ROW = 4
_WEEK = timedelta(7)
_MARK = Style(align="center")


def _layout() -> Layout:
    day = (13, Style(format=text("locale.date_cell"), align="right"))
    return {
        "closed_shop": (34, styles.WORDS),
        "closed_from": day,
        "closed_until": day,
        "postcodes.closed": (12, kind.WHOLE[1]),
        "collides_with": (34, styles.WORDS),
    }


def _covers(first: date | None, last: date | None, monday: date) -> bool:
    return (first or date.min) < monday + _WEEK and monday <= (last or date.max)


def _mondays(calendar: Calendar) -> list[date]:
    """Of the weeks in which a period starts, runs or ends. One without an end shows its first week."""
    found: set[date] = set()
    for period in calendar.periods:
        monday = period.first_day - timedelta(period.first_day.weekday())
        weeks = ((period.last_day or period.first_day) - monday) // _WEEK + 1
        found |= {monday + week * _WEEK for week in range(min(weeks, MOST_WEEKS))}
    return sorted(found)[:MOST_WEEKS]


def _mark(calendar: Calendar, closure: Closure, monday: date) -> str | None:
    own = (each for each in calendar.collisions if closure.retailer_id in each.retailer_ids)
    if any(_covers(each.first_day, each.last_day, monday) for each in own):
        return COLLIDES
    return CLOSED if _covers(closure.closed_from, closure.closed_until, monday) else None


def _week(calendar: Calendar, monday: date) -> Field:
    header = text("calendar.week", number=monday.isocalendar().week, monday=format_date(monday, text("calendar.day")))
    marks = [_mark(calendar, closure, monday) for closure in calendar.closures]
    return Field(header, marks, 8, _MARK, styles.header_over(_MARK, styles.RESULT_HEADER, top=False))


def _others(calendar: Calendar, closure: Closure) -> str:
    pairs = (each.retailer_ids for each in calendar.collisions if closure.retailer_id in each.retailer_ids)
    return shop_names(calendar, (shop for pair in pairs for shop in pair if shop != closure.retailer_id))


def calendar_sheet(calendar: Calendar) -> Sheet:
    closures, (headline, *lines) = calendar.closures, calendar_lines(calendar)
    table: Columns = {
        "closed_shop": [shop_names(calendar, [each.retailer_id]) for each in closures],
        "closed_from": [each.closed_from for each in closures],
        "closed_until": [each.closed_until for each in closures],
        "postcodes": [each.postcodes for each in closures],
        "collides_with": [_others(calendar, each) for each in closures],
    }
    fixed = result_block(_layout(), table, _TABLE_ROW).fields
    block = Block((*fixed, *(_week(calendar, monday) for monday in _mondays(calendar))), _TABLE_ROW)
    weeks, corner = block.span(len(fixed), len(fixed) + MOST_WEEKS), f"{block.letter(len(fixed))}{_TABLE_ROW + 1}"
    cells = (
        Cell(1, 1, headline, styles.HEADLINE),
        Cell(2, 1, text("calendar.legend", closed=CLOSED, collides=COLLIDES), styles.NOTE),
        *(Cell(row, 1, line) for row, line in enumerate(lines, _TABLE_ROW + len(closures) + 2)),
    )
    colours = (
        Highlight(weeks, f'{corner}="{COLLIDES}"', styles.RED, styles.PALE_RED),
        Highlight(weeks, f'{corner}="{CLOSED}"', styles.AMBER, styles.PALE_AMBER),
    )
    sheet = Sheet(text("sheet.calendar"), (block,), cells, heights={1: 30, _TABLE_ROW: 34}, highlights=colours)
    return as_result(sheet, empty=False)
