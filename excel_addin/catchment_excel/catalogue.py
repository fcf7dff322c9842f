"""What the add-in says by itself. Everything about the input and the plan is worded by the service.

As in the service, a language is a folder under `messages/`, with one file for each subject.
"""

import tomllib
from functools import cache
from importlib.resources import files

DEFAULT_LANGUAGE = "en"


@cache
def catalogue(language: str = DEFAULT_LANGUAGE) -> dict[str, str]:
    folder = files("catchment_excel") / "messages" / language
    subjects = [tomllib.loads(file.read_text("utf-8")) for file in folder.iterdir() if file.name.endswith(".toml")]
    return {key: words for subject in subjects for key, words in subject.items()}


def text(key: str, /, **values: object) -> str:
    return catalogue()[key].format(**values)


class AddinError(Exception):
    """Something went wrong that the user can be told in plain words, with the next step."""

    def __init__(self, key: str, /, **values: object) -> None:
        super().__init__(text(key, **values))
