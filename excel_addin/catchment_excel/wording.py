"""What the add-in says by itself. Everything about the input and the plan is worded by the service."""

import tomllib
from functools import cache
from importlib.resources import files


@cache
def _catalogue() -> dict[str, str]:
    return tomllib.loads((files("catchment_excel") / "messages.toml").read_text(encoding="utf-8"))


def text(key: str, /, **values: object) -> str:
    return _catalogue()[key].format(**values)


class Trouble(Exception):
    """Something went wrong that the user can be told in plain words, with the next step."""

    def __init__(self, key: str, /, **values: object) -> None:
        super().__init__(text(key, **values))
