"""What a command says about a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from catchment.model.notice import Notice


@dataclass(frozen=True)
class Account:
    """`lines` are followed by `warnings`, or the first few where the file lists them. `asides` go to standard error.

    `saved` is the closing message, which gets the file's `name` and these `values`.
    """

    lines: Sequence[str] = ()
    warnings: Sequence[Notice] = ()
    asides: Sequence[Notice] = ()
    saved: str | None = "cli.saved"
    values: Mapping[str, object] = field(default_factory=dict)
    over_capacity: bool = False
    longer_s: float | None = None
    """The time limit to try next, where time ran out."""


def notice_line(found: Notice) -> str:
    return f"- {found.location}: {found.message}" if found.location else f"- {found.message}"


def plain_account(result: object) -> Account:
    return Account(warnings=getattr(result, "warnings", ()))
