"""What the add-in says by itself. Everything about the input and the plan is worded by the service.

As in the service, a language is a folder under `messages/`, with one file for each subject.
"""

import tomllib
from functools import cache
from importlib.resources import files

DEFAULT_LANGUAGE = "en"
LANGUAGES = ("en", "nl")
_language = DEFAULT_LANGUAGE


def active_language() -> str:
    return _language


def set_language(language: str | None) -> None:
    """For this whole process, which serves one press of a button or one command."""
    global _language
    _language = language if language in LANGUAGES else DEFAULT_LANGUAGE


@cache
def catalogue(language: str = DEFAULT_LANGUAGE) -> dict[str, str]:
    folder = files("catchment_excel") / "messages" / language
    subjects = [tomllib.loads(file.read_text("utf-8")) for file in folder.iterdir() if file.name.endswith(".toml")]
    own = {key: words for subject in subjects for key, words in subject.items()}
    return own if language == DEFAULT_LANGUAGE else catalogue(DEFAULT_LANGUAGE) | own


def text(key: str, /, **values: object) -> str:
    """`key.one` is the singular of `key`, and is chosen when `count` is 1."""
    messages = catalogue(_language)
    singular = messages.get(f"{key}.one") if values.get("count") == 1 else None
    return (singular or messages[key]).format(**values)


class AddinError(Exception):
    """Something went wrong that the user can be told in plain words, with the next step."""

    def __init__(self, key: str, /, **values: object) -> None:
        super().__init__(text(key, **values))
