"""What stands above a headline: the warnings that could change the plan."""

from collections.abc import Iterable

from catchment.model.notice import Notice, text
from catchment.model.origin import column_letters
from catchment.outputs.account import notice_line
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Cell, Highlight, Style

_BOX = Style(bold=True, colour=styles.AMBER, wrap=True, top=True)
_LINE_HEIGHT = 15


def doubt_lines(warnings: Iterable[Notice], most: int | None = 3) -> list[str]:
    """A title and the first few doubts, or nothing. Each kind has its turn before any has a second."""
    doubts = [found for found in warnings if found.doubt]
    if not doubts:
        return []
    codes = [found.code for found in doubts]
    in_turn = sorted(range(len(doubts)), key=lambda at: codes.index(codes[at]) != at)
    lines = [text("doubts.title"), *(notice_line(doubts[at]) for at in in_turn[:most])]
    return [*lines, text("doubts.more", count=len(doubts) - most)] if most and len(doubts) > most else lines


def doubt_box(warnings: Iterable[Notice], column: int, width: float) -> tuple[Cell, Highlight, float]:
    """The cell for a sheet's first row, its colour, and the height that it needs at this `width`.

    The add-in refills a sheet without restyling it, so the cell always has its style, and its colour follows its text.
    """
    lines = doubt_lines(warnings)
    height = _LINE_HEIGHT * sum(int(len(line) // (0.95 * width)) + 1 for line in lines)
    place = f"${column_letters(column)}$1"
    colour = Highlight(place.replace("$", ""), f'{place}<>""', styles.AMBER, styles.PALE_AMBER)
    return Cell(1, column, "\n".join(lines) or None, _BOX), colour, height


def doubt_line(warnings: Iterable[Notice], column: int) -> list[Cell]:
    """For a sheet without a wide column: the first doubt, on one line beside the title."""
    lines = doubt_lines(warnings, 1)
    return [Cell(1, column, " ".join(lines), Style(bold=True, colour=styles.AMBER))] if lines else []
