"""For commands that work on the service's store, from a machine that has it. The service need not be running."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from catchment.cli.common import fail, reporting_errors
from catchment.model.catalogue import text
from catchment.model.language import LANGUAGES, run_in

if TYPE_CHECKING:
    from catchment.jobs.storage.database import Database


@contextmanager
def opened_store() -> Iterator[Database]:
    from catchment.jobs.config import CannotStart
    from catchment.jobs.job import Failure
    from catchment.jobs.storage.database import Database, DatabaseTrouble

    try:
        with reporting_errors():
            database = Database(os.environ.get("CATCHMENT_DATABASE_URL") or None)
            try:
                database.prepare()
                yield database
            finally:
                database.engine.dispose()
    except CannotStart as error:
        fail(str(error))
    except Failure as found:
        fail("\n".join(error.message for error in found.errors) or found.detail)
    except DatabaseTrouble as error:
        fail(text("start.database", reason=str(error).splitlines()[0]))


def store_command(name: str, described: str, action: Callable[..., None], *params: click.Parameter) -> click.Command:
    """`action` gets the Database, and what was typed."""

    def run(language: str | None, **typed: Any) -> None:
        with run_in(language), opened_store() as database:
            action(database, **typed)

    choice = click.Choice(LANGUAGES, case_sensitive=False)
    language = click.Option(["--language"], type=choice, help=text("option.language"))
    return click.Command(name, params=[*params, language], callback=run, help=described)
