"""What a check of a region found."""

from dataclasses import dataclass

from catchment.model.notice import Notice


@dataclass(frozen=True)
class Validation:
    """Input that can be solved. Input that cannot raises InputError."""

    retailers: int
    postcodes: int
    warnings: tuple[Notice, ...]
