"""Warnings and errors, worded from the catalogue."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from catchment.model.catalogue import catalogue as catalogue
from catchment.model.catalogue import text as text
from catchment.model.doubts import DOUBTS


@dataclass(frozen=True)
class Notice:
    """One thing that the user should know. `code` is stable; the wording of `message` is not."""

    code: str
    message: str
    location: str | None = None
    retailer_id: str | None = None
    postcode: str | None = None
    question: Mapping[str, Any] | None = field(default=None, compare=False, repr=False)
    """On an error that an answer could lift: the lists to ask about, or the tables that are `missing`."""

    @property
    def doubt(self) -> bool:
        """Whether it warns that the input may have been meant otherwise, which could change the plan."""
        return self.code in DOUBTS


def notice_json(found: Notice, always: Iterable[str] = ()) -> dict[str, Any]:
    """Its members that have a value, and those named in `always`. Only a doubt has the member `doubt`."""
    members = {name: value for name, value in vars(found).items() if value is not None or name in always}
    return members | {"doubt": True} if found.doubt else members


class InputError(ValueError):
    """The input cannot be used. `errors` holds every problem found, each with its place and its cure."""

    def __init__(self, errors: Iterable[Notice]) -> None:
        self.errors = tuple(errors)
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(f"{e.location}: {e.message}" if e.location else e.message for e in self.errors)


class TooLarge(InputError):
    """The input is past one of the size limits in bytes."""


def notice(
    key: str,
    /,
    *,
    location: str | None = None,
    retailer_id: str | None = None,
    postcode: str | None = None,
    question: Any = None,
    **values: object,
) -> Notice:
    """A notice whose wording may use `retailer_id` and `postcode` as well as `values`."""
    message = text(key, retailer_id=retailer_id, postcode=postcode, **values)
    return Notice(key.partition(".")[0], message, location, retailer_id, postcode, question)
