"""A remark in brackets can change what a header means: Closed (Sunday) is not Closed."""

import re
from collections.abc import Sequence

from catchment.inputs.grid import Cell
from catchment.inputs.names import Match, fold, recognise, spellings
from catchment.model.schema import Table

_REMARK = re.compile(r".+?[(\[]([^()\[\]]*)[)\]][\s*:]*", re.DOTALL)
_HOW_TO_FILL_IN = re.compile(
    r"|janee|jaofnee|yesno|yesorno|jn|yn|ja|yes|x|10|01|truefalse|waaronwaar|optioneel|optional|verplicht|required"
    r"|pc[456]|[456](pp|posities|tekens)?|1234(ab|aa)|id|nr|nummer|number|code|uniek|unique|tekst|text|datum|date"
    r"|[dmjyhsu]{4,14}|n|aantal|count|stuks|st|pcs|procent|percent|0100"
)
_RECURRING = re.compile(
    r"(maan|dins|woens|donder|vrij|zater|zon|feest)dag|(mon|tues|wednes|thurs|fri|satur|sun|holi)day|weekend|avond"
    r"|ochtend|middag|nacht|lunch|pauze|evening|morning|afternoon|night|kerst|christmas|pasen|\beaster\b|koningsdag"
    r"|\b(ma|di|wo|do|vr|za|zo|zat|zon|mon|tue|wed|thu|fri|sat|sun)\b|openings|opening hours|[0-9]:[0-9]{2}",
    re.IGNORECASE,
)


def is_recurring(words: object) -> bool:
    """Whether they speak of a part of the week or the day, as opening hours do."""
    return bool(_RECURRING.search(str(words)[:1000]))


def unknown_remark(title: Cell, match: Match) -> str | None:
    """What a recognised header says in brackets, if that is more than a unit or a hint on filling it in."""
    found = _REMARK.fullmatch(title) if isinstance(title, str) else None
    if not found or match.unit or match.column.kind == "number" or fold(title) in spellings((match.column,)):
        return None
    return None if _HOW_TO_FILL_IN.fullmatch(fold(found[1])) else found[1].strip()


def is_own_column(title: Cell, match: Match, titles: Sequence[Cell], table: Table) -> bool:
    """A yes-or-no column with a remark never stands in for the real one, which is empty where all are no."""
    if match.column.kind != "yes_no" or not (remark := unknown_remark(title, match)):
        return False
    rivals = ((other, recognise(other, table.columns)) for other in titles[:1000])
    return is_recurring(remark) or any(
        rival and rival.column == match.column and not unknown_remark(other, rival) for other, rival in rivals
    )
