"""The Summary sheet. Each figure has its own cell in every run, so formulas that point at it stay right."""

from dataclasses import replace

from catchment import __version__
from catchment.model.notice import text
from catchment.model.report import Report
from catchment.model.settings import BEFORE_STYLES, SETTING_COLUMNS, SETTING_GROUPS, Settings
from catchment.outputs import wording
from catchment.outputs.doubts import doubt_box
from catchment.outputs.pictures.charts import load_chart
from catchment.outputs.pictures.map import catchment_map
from catchment.outputs.sheets.closed_shops import closed_shop_cells
from catchment.outputs.sheets.columns import as_result
from catchment.outputs.sheets.settings import setting_cell
from catchment.outputs.sheets.summary_figures import FIGURES, LATER_FIGURES, figures_of, remarks_on
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import PLAIN, Cell, Highlight, Picture, Sheet, Style, stacked

_SHOWN = [name for name, group in SETTING_GROUPS.items() if group != "classic" and name != "levels"]
_SETTINGS = {
    "settings": [name for name in _SHOWN if name in BEFORE_STYLES],
    "more_settings": [name for name in _SHOWN if name not in BEFORE_STYLES],
}
_HEADLINE_ROW = 3
_LINES_ON_TOP = 5
_SPACER_ROW = _HEADLINE_ROW + _LINES_ON_TOP + 1
_ROW_HEIGHT = 15.75
_PICTURE_COLUMN = 5
_NOTE_WIDTH = 58
_NOTE = replace(styles.WORDS, colour=styles.MUTED)


def _heading(section: str, row: int) -> list[Cell]:
    return [
        Cell(row, column, text(f"section.{section}") if column == 1 else None, styles.SECTION) for column in (1, 2, 3)
    ]


def _figure_cells(
    report: Report | None, sections: dict[str, dict[str, str]], row: int
) -> tuple[list[Cell], dict[str, int]]:
    """The cells from `row` down, and the row of each figure."""
    figures = figures_of(report) if report else {}
    remarks = remarks_on(report, figures) if report else {}
    cells, rows = [], {}
    for section, formats in sections.items():
        cells += _heading(section, row)
        for at, (name, format) in enumerate(formats.items(), row + 1):
            label, usual = text(f"figure.{name}").split(" | ")
            value = Cell(at, 2, figures.get(name), Style(format=format, bold=True, align="right"))
            cells += [Cell(at, 1, label), value, Cell(at, 3, remarks.get(name, usual), _NOTE)]
            rows[name] = at
        row += len(formats) + 2
    return cells, rows


def _setting_cells(report: Report | None, section: str, row: int) -> list[Cell]:
    cells = _heading(section, row)
    names = [name for name in _SETTINGS[section] if name != "open_count" or (report and report.choice)]
    for at, name in enumerate(names, row + 1):
        value = setting_cell(name, report.region.settings if report else Settings(), at, 2)
        shown = (text("word.none") if value.value is None else value.value) if report else None
        cells += [Cell(at, 1, SETTING_COLUMNS[name].header), replace(value, value=shown)]
    return cells


def _footnotes(report: Report) -> list[str]:
    settings = report.region.settings
    return wording.settings_line(settings, "classic").split("; ") if settings.method == "classic" else []


def _pictures(report: Report) -> tuple[Picture, ...]:
    row = _HEADLINE_ROW + bool(
        report.unfinished or report.choice
    )  # Those headlines are long, and run on above the map.
    return stacked((catchment_map(report), load_chart(report)), row, _PICTURE_COLUMN)


def _stamp(report: Report) -> str:
    return text(
        "stamp.plan",
        moment=wording.moment(report.made_at),
        version=__version__,
        seconds=report.summary.seconds,
    )


def summary_sheet(report: Report | None) -> Sheet:
    headline, *lines = wording.summary_lines(report) if report else [text("headline.nothing_yet"), text("line.how")]
    doubts, amber, needed = doubt_box(report.warnings if report else (), 3, _NOTE_WIDTH)
    cells = [
        doubts,
        Cell(1, 1, text(f"title.{report.operation if report else 'solve'}"), styles.TITLE),
        Cell(2, 1, report and _stamp(report), styles.NOTE),
        Cell(_HEADLINE_ROW, 1, headline, styles.HEADLINE),
        *(Cell(row, 1, line, PLAIN) for row, line in enumerate(lines[:_LINES_ON_TOP], _HEADLINE_ROW + 1)),
    ]
    figures, rows = _figure_cells(report, FIGURES, _SPACER_ROW + 1)
    cells += figures + _setting_cells(report, "settings", max(rows.values()) + 2)
    cells += _figure_cells(report, LATER_FIGURES, cells[-1].row + 2)[0]
    cells += _setting_cells(report, "more_settings", cells[-1].row + 2)
    last = cells[-1].row
    below = [*(_footnotes(report) if report else ()), *lines[_LINES_ON_TOP:]]
    cells += [Cell(row, 1, line) for row, line in enumerate(below, last + 2)]
    cells += closed_shop_cells(report, last + len(below) + 3) if report else []
    over, fits = f"$B${rows['over']}", f"A{_HEADLINE_ROW + 1}:C{_HEADLINE_ROW + 1}"
    sheet = Sheet(
        text("sheet.summary"),
        cells=tuple(cells),
        widths={1: 39, 2: 11, 3: _NOTE_WIDTH, 4: 2},
        heights=dict.fromkeys(range(2, last + 1), _ROW_HEIGHT)
        | {1: max(32, needed), _HEADLINE_ROW: 30, _SPACER_ROW: 6},
        highlights=(
            Highlight(fits, f"N({over})>0", styles.RED, styles.PALE_RED),
            Highlight(fits, f"ISNUMBER({over})", styles.GREEN, styles.PALE_GREEN),
            Highlight(f"B{rows['over']}", f"N({over})>0", styles.RED, styles.PALE_RED),
            amber,
        ),
        pictures=_pictures(report) if report else (),
    )
    return as_result(sheet, empty=report is None)
