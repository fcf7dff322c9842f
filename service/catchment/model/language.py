"""Which language a run is in: the one that was asked for, or else the one that its input names, or else English."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

from catchment.model.catalogue import DEFAULT_LANGUAGE, active_language, switch_language, use_language
from catchment.model.space_words import counting_parcels

P = ParamSpec("P")
T = TypeVar("T")

LANGUAGE = "language"
"""The one setting that every operation takes."""
LANGUAGES = ("en", "nl")
_NAMES = {"english": "en", "engels": "en", "dutch": "nl", "nederlands": "nl"}
_asked: ContextVar[str | None] = ContextVar("asked_language", default=None)
"""None outside a run, and empty in a run that leaves the language to its input."""


def language_named(typed: object) -> str | None:
    """From such as `nl`, `nl-BE` or `Nederlands`."""
    name = str(typed).strip().lower().replace("_", "-").partition("-")[0]
    return name if name in LANGUAGES else _NAMES.get(name)


def asked_language() -> str | None:
    return _asked.get() or None


@contextmanager
def run_in(asked: object = None) -> Iterator[None]:
    """One run. Without a known language, its input may name one; inside another run it is then part of that."""
    language = language_named(asked)
    if language is None and _asked.get() is not None:
        yield
        return
    token = _asked.set(language or "")
    try:
        with use_language(language or active_language()):
            yield
    finally:
        _asked.reset(token)


def follow_input(named: str | None) -> bool:
    """Goes on in the language that the input names, unless one was asked for. True if that is a change."""
    if not named or named == active_language() or _asked.get() != "":
        return False
    switch_language(named)
    return True


@contextmanager
def language_of(subject: object) -> Iterator[None]:
    """For work on a region or a result that was read earlier: its own language, unless another was asked for.

    Where the region counts parcels, they take the place of m³.
    """
    region = getattr(subject, "region", subject)
    own = getattr(getattr(region, "settings", None), LANGUAGE, DEFAULT_LANGUAGE)
    language = active_language() if asked_language() or own == DEFAULT_LANGUAGE else own
    with use_language(language), counting_parcels(getattr(region, "counts_parcels", False)):
        yield


def in_own_language(function: Callable[P, T]) -> Callable[P, T]:
    """For a function whose first argument is a region or a result."""

    @wraps(function)
    def worded(*args: P.args, **named: P.kwargs) -> T:
        with language_of(args[0] if args else named.get("region")):
            return function(*args, **named)

    return worded
