"""The colours and text styles of every sheet and picture."""

from dataclasses import replace

from catchment.outputs.xlsx.sheet import Style

INK = "#1F2933"
MUTED = "#616E7C"
FAINT = "#E4E7EB"
PAPER = "#FFFFFF"
NAVY = "#1F4E79"
BLUE = "#3E7CB1"
PALE_BLUE = "#E3EDF7"
LINK_BLUE = "#0B5CAD"
GREEN, PALE_GREEN = "#256B45", "#DDF0E3"
AMBER, PALE_AMBER = "#8A5A00", "#FFEFC7"
RED, PALE_RED = "#B3201B", "#FAD4D1"
PALE_YELLOW = "#FFFBE6"

TITLE = Style(bold=True, size=18, colour=NAVY)
HEADLINE = Style(bold=True, size=13)
SECTION = Style(bold=True, colour=NAVY, fill=PALE_BLUE)
NOTE = Style(colour=MUTED)
LINK = Style(colour=LINK_BLUE, underline=True)
TEXT = Style(format="@", align="left", indent=1)
"""For cells that people type codes in: Excel then leaves 007 and 1011 AM alone."""
WORDS = Style(align="left", indent=1)
SENTENCE = replace(WORDS, wrap=True)

HEADER = Style(bold=True, colour=PAPER, fill=NAVY, wrap=True, align="center")
OPTIONAL_HEADER = replace(HEADER, colour=NAVY, fill=PALE_BLUE)
UNREAD_HEADER = replace(HEADER, colour=MUTED, fill=FAINT)
RESULT_HEADER = replace(HEADER, fill=GREEN)
HEADER_HEIGHT = 34
FILTER_BUTTON_HEIGHT = 12


def header_over(column: Style, header: Style, top: bool = False) -> Style:
    """The header lined up with its column. At the `top` it stays clear of a filter button."""
    return replace(header, align=column.align or "right", indent=column.indent, top=top)
