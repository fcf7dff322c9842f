"""All text for people, and how figures and dates are written in it.

A language is a folder under `messages/`, with one file for each subject. A key is a code, or `code.variant` where one
code has several wordings. `key.one` is the singular of `key`, and is chosen when `count` is 1.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from functools import cache
from importlib.resources import files
from numbers import Real
from string import Formatter

from catchment.model.space_words import in_measure

DEFAULT_LANGUAGE = "en"
_MESSAGES = files("catchment.model") / "messages"
_language = ContextVar("language", default=DEFAULT_LANGUAGE)


def languages() -> tuple[str, ...]:
    return tuple(sorted(folder.name for folder in _MESSAGES.iterdir() if folder.is_dir()))


def active_language() -> str:
    return _language.get()


@contextmanager
def use_language(language: str) -> Iterator[None]:
    """Words everything inside the block in `language`. A thread or process that the block starts needs its own."""
    if language not in languages():
        raise ValueError(f"no catalogue for the language {language!r}")
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def switch_language(language: str) -> None:
    """For the rest of the enclosing `use_language` block."""
    _language.set(language)


@cache
def _load(language: str) -> dict[str, str]:
    subjects = (file for file in (_MESSAGES / language).iterdir() if file.name.endswith(".toml"))
    own = {key: words for file in subjects for key, words in tomllib.loads(file.read_text("utf-8")).items()}
    return own if language == DEFAULT_LANGUAGE else _load(DEFAULT_LANGUAGE) | own


def catalogue(language: str | None = None) -> Mapping[str, str]:
    """Every message by key, in the active language unless one is given. What a language lacks is in English."""
    return _load(language or _language.get())


def format_number(value: Real | float, spec: str = "") -> str:
    """As `format`, with the language's decimal and thousands marks."""
    messages = catalogue()
    marks = {ord("."): messages["locale.decimal_mark"], ord(","): messages["locale.thousands_mark"]}
    return format(value, spec).translate(marks)


def format_date(value: date, spec: str = "") -> str:
    """As `strftime`, with the language's own names for %A and %B, whatever this machine's locale."""
    messages = catalogue()
    names = {
        "%A": messages["locale.weekdays"].split()[value.weekday()],
        "%B": messages["locale.months"].split()[value.month - 1],
    }
    spec = spec or messages["locale.date_time" if isinstance(value, datetime) else "locale.date"]
    return value.strftime(re.sub("%.", lambda code: names.get(code[0], code[0]), spec))


class _Localised(Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, str):
            return format(value, format_spec)
        if isinstance(value, Real):
            return format_number(value, format_spec)
        return format_date(value, format_spec) if isinstance(value, date) else format(value, format_spec)


_FORMATTER = _Localised()


def text(key: str, /, **values: object) -> str:
    """The wording for `key`, filled in. Pass figures and dates as they are, so that the language can format them."""
    messages, count = catalogue(), values.get("count")
    singular = messages.get(f"{key}.one") if count == 1 else None
    return _FORMATTER.vformat(in_measure(key, singular or messages[key], messages, values), (), values)


def counted(count: int, noun: str) -> str:
    """Such as `1 shop` or `3 shops`."""
    return text(f"count.{noun}", count=count)


def choice_text(choice: str) -> str:
    """A setting's choice as people read it. Codes such as pc4 are the same in every language."""
    return catalogue().get(f"choice.{choice}", choice)


@cache
def translations(key: str) -> tuple[str, ...]:
    """The wordings of `key` in every language: what a reader must recognise, whichever language is active."""
    return tuple(dict.fromkeys(catalogue(language)[key] for language in languages()))
