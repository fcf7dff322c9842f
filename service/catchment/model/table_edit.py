"""Changes that are to be made in the user's own workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class TableEdit:
    """Changes to one input table, under the schema's names and in its units. None empties a cell.

    `cells` has the new values by column and then by row, counted from 0 as the table was read. `added` has new rows.
    A Column as a value stands for its label, in the language of the workbook.
    """

    table: str
    cells: Mapping[str, Mapping[int, Any]] = field(default_factory=dict)
    added: tuple[Mapping[str, Any], ...] = ()
