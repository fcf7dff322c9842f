"""The language of a request. Programs get English unless the address asks; only the page follows the browser."""

from contextlib import ExitStack

from flask import Flask, g, request

from catchment.model.catalogue import DEFAULT_LANGUAGE
from catchment.model.language import LANGUAGE, LANGUAGES, language_named, run_in
from catchment.web import query

COOKIE = "catchment-language"
"""Set by the page's switch."""


def browser_language() -> str:
    """That of the address, the switch, or the first that the browser lists and Catchment has."""
    listed = (tag for tag, quality in request.accept_languages if quality)
    wishes = (request.args.get(LANGUAGE), request.cookies.get(COOKIE), *listed)
    return next(filter(None, map(language_named, wishes)), DEFAULT_LANGUAGE)


def check_language() -> None:
    if (typed := query.single(LANGUAGE)) and not language_named(typed):
        raise query.refusal("bad_parameter.choice", LANGUAGE, choices=", ".join(LANGUAGES))


def _begin() -> None:
    g.language_scope = ExitStack()
    g.language_scope.enter_context(run_in(request.args.get(LANGUAGE)))


def _end(error: BaseException | None) -> None:
    if scope := g.pop("language_scope", None):
        scope.close()


def register(app: Flask) -> None:
    app.before_request(_begin)
    app.teardown_request(_end)
