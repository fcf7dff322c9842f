"""What the user's own columns say about a shop being open: Status, Actief, a remark."""

import re
from typing import Literal

from catchment.inputs.cells.parsed import trim
from catchment.inputs.cells.words import yes_no
from catchment.inputs.cues.remarks import is_recurring
from catchment.inputs.grid import Cell, Fault
from catchment.inputs.names import fold

State = Literal["open", "closed", "unclear", ""]

_OPEN = (
    "open|geopend|actief|active|ingebruik|inuse|inbedrijf|operationeel|operational|beschikbaar|available|enabled|live"
    "|doetmee|meedoen"
)
_CLOSED = (
    "gesloten|dicht|closed|inactief|inactive|gestopt|stopped|opgeheven|beeindigd|terminated|vervallen|failliet"
    f"|buitengebruik|buitenbedrijf|disabled|unavailable|(niet|not|non)(meer)?({_OPEN})"
)
_SHOP = "(winkel|shop|retailer|filiaal|locatie|punt)?"
_STATUS_TITLE = re.compile(f"(huidige|current)?{_SHOP}(status|state|toestand|opengesloten|opendicht|openclosed){_SHOP}")
_OPEN_TITLE, _CLOSED_TITLE = (
    re.compile(f"{_SHOP}(is)?({words})(janee|jn|yesno|yn|10|01)?") for words in (_OPEN, _CLOSED)
)
_SAYS_OPEN = re.compile(f"{_OPEN}|ok|nieuw|new|lopend")
_SAYS_CLOSED = re.compile(f"(tijdelijk|definitief|permanent|temporarily|permanently)?({_CLOSED})")
_HINTS_AT_CLOSURE = re.compile(
    r"\b(gesloten|sluit|sluiting|gestopt|stopt|opgezegd|opgeheven|failliet|inactief|closed|closes|closing|inactive"
    r"|(gaat|is|blijft|tijdelijk) dicht)\b|^dicht$",
    re.IGNORECASE,
)


def states(title: Cell, cells: list[Cell]) -> list[State]:
    """For each cell of one column. A word that is not known is unclear only beside words that are."""
    name, cells = fold(title), [trim(cell) for cell in cells]
    yes: State = "open" if _OPEN_TITLE.fullmatch(name) else "closed" if _CLOSED_TITLE.fullmatch(name) else ""
    if yes or _STATUS_TITLE.fullmatch(name):
        found = [_state(cell, yes) for cell in cells]
        if {"open", "closed"} & set(found):
            return found
    if is_recurring(title):
        return [""] * len(cells)
    return ["unclear" if _hints_at_closure(cell) else "" for cell in cells]


def _state(cell: Cell, yes: State) -> State:
    """`yes` is what a yes in this column means. Where ticks mark the open shops, an empty cell may mean closed."""
    if cell == "":
        return "unclear" if yes == "open" else ""
    if _SAYS_CLOSED.fullmatch(fold(cell)):
        return "closed"
    if _SAYS_OPEN.fullmatch(fold(cell)):
        return "open"
    if not yes or cell == "-" or isinstance(answer := yes_no(cell), Fault):
        return "" if cell == "-" and yes != "open" else "unclear"
    return yes if answer else "closed" if yes == "open" else "open"


def _hints_at_closure(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_HINTS_AT_CLOSURE.search(cell[:1000])) and not is_recurring(cell)
