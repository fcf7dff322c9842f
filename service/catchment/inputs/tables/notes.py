"""What people write in a list that is no data: footnotes, their marks, and dashes for nothing."""

import re
from collections.abc import Sequence

from catchment.inputs.cells import NUMERIC
from catchment.inputs.cells.parsed import trim
from catchment.inputs.grid import Cell
from catchment.inputs.tables.headers import Header
from catchment.model.arrays import Ints
from catchment.model.schema import Column

_NOTHING = ("-", "--", "---", "–", "—", "−", "n.v.t.", "n.v.t", "nvt", "nvt.", "n/a", "n.a.", "niet van toepassing")
_DASHES = frozenset(
    f"{before}{spelling}{after}"
    for word in _NOTHING
    for spelling in (word, word.upper(), word.capitalize())
    for before in ("", " ")
    for after in ("", " ", "  ", "   ")
)
_NOTE = re.compile(
    r"\(?[*†¹²³]|\(?[1-9a-c]\)\s|\((leeg|blank)\)$|[^:]{2,30}:(\s|$)"
    r"|(bron|source|noot|note|n\.?b|let op|opm|opmerking|toelichting|peildatum|bijgewerkt|laatst bijgewerkt"
    r"|gemaakt op|stand per)\b",
    re.IGNORECASE,
)
_POSTCODE = re.compile(r"\W*[0-9]{3}(?![0-9]:)")
_SENTENCE_WORDS = 6
_MOST_NOTES = 30


def without_dashes(cells: list[Cell], column: Column) -> list[Cell]:
    """A dash or n.v.t. is an empty cell, except as a name."""
    if column.kind == "text" or (column.kind == "id" and column.required) or _DASHES.isdisjoint(cells):
        return cells
    return ["" if cell in _DASHES else cell for cell in cells]


def without_stars(cells: list[Cell]) -> list[Cell]:
    """120* is 120, with a footnote."""
    return [cell.rstrip("*† ") or cell if isinstance(cell, str) else cell for cell in cells]


def may_have_stars(column: Column) -> bool:
    return column.kind in (*NUMERIC, "postcode")


def footnotes(header: Header, rows: Ints) -> list[int]:
    """The last of `rows`, as far as they are notes. At least one row of data stands above them."""
    if not any(match.column.required and match.column.kind in ("id", "postcode") for match in header.matches.values()):
        return []
    last = rows[-_MOST_NOTES - 1 :].tolist()
    notes: list[int] = []
    for row in reversed(last[1:]):
        if not _only_words(header, row):
            break
        notes.insert(0, row)
    first = next((at for at, row in enumerate(notes) if _starts_notes(header, row)), len(notes))
    return notes[first:]


def _filled(header: Header, row: int) -> dict[int, Cell]:
    return {at: cell for at, cells in enumerate(header.grid.columns) if (cell := trim(cells[row])) != ""}


def _only_words(header: Header, row: int) -> bool:
    """One text, which a merged cell repeats, or a label with what follows it."""
    filled = _filled(header, row)
    first, *rest = dict.fromkeys(filled.values())
    if not isinstance(first, str) or _POSTCODE.match(first):
        return False
    return not rest or (len(rest) == 1 and (bool(_NOTE.match(first)) or not first.strip("()1234")))


def _starts_notes(header: Header, row: int) -> bool:
    """A lone word right below a list may be a shop that was not finished, which must be an error."""
    at, words = next(iter(_filled(header, row).items()))
    count = len(words.split())
    apart = not _filled(header, row - 1) or header.grid.lines[row] - header.grid.lines[row - 1] > 1
    kind = header.matches[at].column.kind if at in header.matches else None
    is_name = kind == "text" or (kind == "id" and header.names_are_ids)
    needed = 1 if apart and kind not in ("id", "text") else 2 if apart or kind == "postcode" else 3
    return bool(_NOTE.match(words)) or count >= (_SENTENCE_WORDS if is_name and not apart else needed)


def dashed_rows(header: Header, rows: Ints) -> list[int]:
    """Rows with nothing but dashes in the columns that are read."""
    first, *others = (header.grid.columns[position] for position in header.matches)
    if _DASHES.isdisjoint(first):
        return []
    dashed = (row for row in rows.tolist() if first[row] in _DASHES)
    return [row for row in dashed if all(cells[row] in _DASHES or cells[row] == "" for cells in others)]


def first_words(header: Header, row: int) -> Sequence[Cell]:
    return list(dict.fromkeys(_filled(header, row).values()))
