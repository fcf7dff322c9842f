"""Which sheets are the user's notes, and so need no warning that they are not used."""

import re

from catchment.inputs.grid import Part
from catchment.inputs.tables.by_headers import could_be_a_table
from catchment.model.notice import InputError

_NOTES = re.compile(
    r"(?:(?:my|own|mijn|eigen) )?(?:notes?|remarks|notities?|aantekening(?:en)?|opmerkingen|toelichting|klad(?:blok)?)"
    r"(?:[\W_].*|\d+)?",
    re.IGNORECASE,
)


def is_notes(part: Part) -> bool:
    """A file's other sheets are never parsed, so there only the name can tell."""
    if part.name != part.file_title and _NOTES.fullmatch(part.name):
        return True
    try:
        return part.is_sent and not could_be_a_table(part.load())
    except InputError:
        return False
