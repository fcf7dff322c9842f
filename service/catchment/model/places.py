"""The two tables that every region has, held by column: its shops and its postcodes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from catchment.model.arrays import Bools, Days, Floats, Ints
from catchment.model.by_column import ByColumn, held_fields, holds
from catchment.model.schema import POSTCODES, RETAILERS

Extra = Mapping[str, tuple[str | float | bool | None, ...]]
"""The user's own columns, by header. They are not used, but result workbooks hand them back."""


@dataclass(frozen=True, eq=False)
class Retailers(ByColumn):
    """`typed_m3` is NaN where no capacity was typed. Names and postcodes are empty where none was given."""

    ids: tuple[str, ...] = holds(RETAILERS["retailer_id"])
    names: tuple[str, ...] = holds(RETAILERS["name"])
    postcodes: tuple[str, ...] = holds(RETAILERS["postcode"])
    x: Floats = holds(RETAILERS["x"])
    y: Floats = holds(RETAILERS["y"])
    typed_m3: Floats = holds(RETAILERS["capacity_m3"])
    reserved_m3: Floats = holds(RETAILERS["reserved_m3"], empty=0.0)
    closed: Bools = holds(RETAILERS["closed"])
    extra: Extra = field(default_factory=dict)
    looked_up: Bools | None = None
    """Rows that were placed by their postcode. Their `x` and `y` are never written back as input."""
    typed_parcels: Floats = holds(RETAILERS["capacity_parcels"])
    reserved_parcels: Floats = holds(RETAILERS["reserved_parcels"])
    closed_from: Days = holds(RETAILERS["closed_from"])
    closed_until: Days = holds(RETAILERS["closed_until"])
    optional: Bools = holds(RETAILERS["optional"])

    def __len__(self) -> int:
        return len(self.ids)

    def label(self, row: int) -> str:
        """How messages name a retailer."""
        name, own = self.names[row], self.ids[row]
        return own if own in (name, f"{name} {self.postcodes[row]}") or not name else f"{name} ({own})"

    def listed(self, rows: Sequence[int], most: int = 12) -> str:
        """How messages name several."""
        return ", ".join([*map(self.label, rows[:most]), *(["..."] if rows[most:] else [])])

    def extended(self, retailer_id: str) -> Self:
        """With one more shop, whose other cells are empty."""
        longer: dict[str, Any] = {}
        for name, held in held_fields(self).items():
            old, new = getattr(self, name), (retailer_id,) if name == "ids" else held.blank(1)
            longer[name] = old + new if isinstance(old, tuple) else np.append(old, new)
        longer["looked_up"] = None if self.looked_up is None else np.append(self.looked_up, False)
        return replace(self, **longer, extra={header: (*cells, None) for header, cells in self.extra.items()})

    def changed(self, row: int, cells: Mapping[str, Any]) -> Self:
        """With other values in one row, by the names of their columns. None leaves a value as it is."""
        edited: dict[str, Any] = {}
        for name, held in held_fields(self).items():
            if (value := cells.get(held.column.name)) is not None:
                old = getattr(self, name)
                new = list(old) if isinstance(old, tuple) else old.copy()
                new[row] = value
                edited[name] = tuple(new) if isinstance(old, tuple) else new
        return replace(self, **edited)


@dataclass(frozen=True, eq=False)
class Postcodes(ByColumn):
    """`parcels`, `volume_m3` and `current` have one column per flow: 2TNA, then ASIA.

    Without `has_flows` the totals stand in the first column and the second is zero. `current` holds retailer rows or
    NONE; its second column repeats the first where no separate ASIA retailer was given.
    """

    codes: tuple[str, ...]
    x: Floats
    y: Floats
    parcels: Floats
    volume_m3: Floats
    has_flows: bool
    current: Ints
    locked: Bools = holds(POSTCODES["locked"])
    extra: Extra = field(default_factory=dict)
    looked_up: Bools | None = None
    """Rows that were placed by their postcode. Their `x` and `y` are never written back as input."""
    has_volumes: bool = True
    """False if only parcels were given."""
    given_m3: Floats = field(default_factory=lambda: np.empty(0))
    """The volumes in m³, where `volume_m3` counts parcels."""

    def __len__(self) -> int:
        return len(self.codes)
