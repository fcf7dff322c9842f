"""What an operation takes besides settings: files and parameters, each with its spelling on the command line."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from catchment.model.catalogue import text

MAIN_FILE = "file"
"""The multipart field that a raw body stands for."""
YES, NO = ("true", "1", "yes"), ("false", "0", "no")

Given = str | Sequence[str]
"""A parameter as it was typed. The command gives a list item by item, so there an item may hold a comma."""


@dataclass(frozen=True)
class FileField:
    """A multipart field that holds one file, or with `many` any number of them. `key` is its help in the catalogue.

    The command takes a required one as an argument, shown as `metavar`, and any other as the option `--<name>`.
    """

    name: str
    key: str
    metavar: str = ""
    many: bool = False
    required: bool = True
    folders: bool = True
    kept: bool = False
    """Whether a kept plan's id will do in its place: as `?<name>=` on the route, and for the path on the command."""

    @property
    def help(self) -> str:
        return text(self.key)


@dataclass(frozen=True)
class Parameter:
    """`?<name>=` on the route and `--<name>` on the command, unless `flags` spells that otherwise.

    The first choice is the default. With `switch` the option takes no value, and stands for that one.
    A `whole` number lies from 1 to `maximum`. `refusal` is the message for a value that will not do.
    """

    name: str
    kind: Literal["text", "list", "choice", "whole", "yes_no"]
    choices: tuple[str, ...] = ()
    maximum: int = 10**9
    refusal: str = ""
    flags: tuple[str, ...] = ()
    switch: str | None = None
    metavar: str | None = None

    @property
    def label(self) -> str:
        return text(f"parameter.{self.name}.label")

    @property
    def help(self) -> str:
        return text(f"parameter.{self.name}")

    @property
    def accepted(self) -> tuple[str, ...]:
        """Every value that it takes, or nothing where they cannot be listed."""
        return (*YES, *NO) if self.kind == "yes_no" else self.choices

    def parse(self, given: Given | None) -> Any:
        """The value, or the default if none was given. Raises ValueError."""
        if given is None:
            return self.choices[0] if self.choices else {"list": (), "yes_no": False}.get(self.kind)
        if not isinstance(given, str):
            return tuple(given)
        if self.kind == "list":
            return tuple(item.strip() for item in given.split(",") if item.strip())
        if self.kind == "whole":
            if not 1 <= int(given) <= self.maximum:
                raise ValueError(given)
            return int(given)
        if self.kind == "text":
            return given
        if given.lower() not in self.accepted:
            raise ValueError(given)
        return given.lower() in YES if self.kind == "yes_no" else given.lower()


REGION_FILE = FileField(MAIN_FILE, "file.region", "INPUT", many=True)
EDITS_FILE = FileField("edits", "file.edits", required=False, folders=False)
BASELINE = Parameter("baseline", "choice", ("current", "result", "auto", "ask"))
