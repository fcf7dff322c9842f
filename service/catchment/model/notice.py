"""Warnings and errors, worded from the catalogue in `messages/`."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files


@dataclass(frozen=True)
class Notice:
    """One thing that the user should know. `code` is stable; the wording of `message` is not."""

    code: str
    message: str
    location: str | None = None
    retailer_id: str | None = None
    postcode: str | None = None


class InputError(ValueError):
    """The input cannot be used. `errors` holds every problem found, each with its place and its cure."""

    def __init__(self, errors: Iterable[Notice]) -> None:
        self.errors = tuple(errors)
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(f"{e.location}: {e.message}" if e.location else e.message for e in self.errors)


class TooLarge(InputError):
    """The input is past one of the size limits in bytes."""


@cache
def catalogue() -> dict[str, str]:
    """Every message, by key. A key is a code, or `code.variant` where one code has several wordings."""
    subjects = (files("catchment.model") / "messages" / "en").iterdir()
    return {key: words for subject in subjects for key, words in tomllib.loads(subject.read_text("utf-8")).items()}


def text(key: str, /, **values: object) -> str:
    """The catalogue's wording for `key`, filled in."""
    return catalogue()[key].format(**values)


def notice(
    key: str,
    /,
    *,
    location: str | None = None,
    retailer_id: str | None = None,
    postcode: str | None = None,
    **values: object,
) -> Notice:
    """A notice whose wording may use `retailer_id` and `postcode` as well as `values`."""
    message = text(key, retailer_id=retailer_id, postcode=postcode, **values)
    return Notice(key.partition(".")[0], message, location, retailer_id, postcode)
