"""`catchment keys`: personal keys. No route does this, so a key that leaks cannot make others."""

import time
from datetime import date

import click

from catchment.cli.common import say
from catchment.cli.store import store_command
from catchment.jobs.storage.database import Database
from catchment.jobs.storage.keys import REFRESH_S, PersonalKeys
from catchment.model.catalogue import text


def add_command() -> click.Command:
    return store_command("add", text("command.keys/add"), _add, click.Argument(["name"]))


def _add(database: Database, name: str) -> None:
    say(PersonalKeys(database).add(name))
    say(text("keys.added", name=name), err=True)
    time.sleep(2 * REFRESH_S)  # by then every service takes uploads with it


def withdraw_command() -> click.Command:
    return store_command("withdraw", text("command.keys/withdraw"), _withdraw, click.Argument(["name"]))


def _withdraw(database: Database, name: str) -> None:
    PersonalKeys(database).withdraw(name)
    say(text("keys.withdrawn", name=name))


def list_command() -> click.Command:
    return store_command("list", text("command.keys/list"), _list)


def _list(database: Database) -> None:
    people = PersonalKeys(database).people()
    for person in people:
        key = "keys.line" if person.has_key else "keys.line_withdrawn"
        say(text(key, name=person.name, day=date.fromtimestamp(person.changed_at)))
    if not people:
        say(text("keys.none"), err=True)
