"""`catchment plans`: the plans that are kept in the store of this machine. Comparing and going back are operations."""

from __future__ import annotations

import os
import re
import time
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import click

from catchment import outputs
from catchment.cli.common import fail, say
from catchment.cli.running import Target, _format_of
from catchment.cli.saving import check_writable, save
from catchment.cli.store import opened_store, store_command
from catchment.model.catalogue import text
from catchment.model.language import LANGUAGE, asked_language
from catchment.model.report import Report
from catchment.operations.call import Callbacks
from catchment.operations.kept_plans import SCORE

if TYPE_CHECKING:
    from catchment.jobs.storage.database import Database
    from catchment.jobs.storage.plans import KeptPlans


def _plans(database: Database) -> KeptPlans:
    from catchment.jobs.storage.plans import KeptPlans

    return KeptPlans(database)


def _report(database: Database, plan_id: str) -> Report:
    from catchment.jobs.storage import codec

    try:
        return codec.decode(_plans(database).result(plan_id), Report)
    except codec.NewerFormat:
        fail(text("problem.newer_release"))


class FileOrKeptPlan(click.Path):
    """The id of a kept plan stands for its result workbook, which is there for as long as the command runs."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if ctx is None or os.path.exists(value) or not re.fullmatch("[0-9a-f]{32}", str(value)):
            return super().convert(value, param, ctx)
        with opened_store() as database:
            name = re.sub(r'[\\/:*?"<>|]', "-", _plans(database).get(value).name)
            path = Path(ctx.with_resource(TemporaryDirectory()), f"{name[:60]}.xlsx")
            path.write_bytes(outputs.render(_report(database, value), "xlsx").content)
        return path


def _label_options(*, required: bool) -> list[click.Parameter]:
    return [
        click.Option(["--name"], required=required, help=text("option.plan_name")),
        click.Option(["--note"], help=text("option.plan_note")),
        click.Option(["--made-by"], help=text("option.made_by")),
    ]


def _given(typed: dict[str, str | None]) -> dict[str, str]:
    from catchment.jobs.storage.plans import checked

    return checked({name: value for name, value in typed.items() if value is not None})


def keep_command() -> click.Command:
    workbook = click.Argument(["workbook"], type=click.Path(exists=True, path_type=Path))
    return store_command("keep", text("command.plans/keep"), _keep, workbook, *_label_options(required=True))


def _keep(database: Database, workbook: Path, **typed: str | None) -> None:
    from catchment.jobs.storage import codec
    from catchment.jobs.storage.plans import Label, Provenance

    label, overrides = Label(**_given(typed)), {LANGUAGE: language} if (language := asked_language()) else {}
    report = SCORE.run(SCORE.call({"file": (workbook,)}, {}, overrides, Callbacks()))
    source = Provenance(workbook.name, "evaluate", overrides, report.status, time.time())
    say(_plans(database).keep(codec.encode(report), label, source, None).id)
    say(text("plans.kept", name=label.name), err=True)


def list_command() -> click.Command:
    return store_command("list", text("command.plans/list"), _list, click.Argument(["words"], nargs=-1))


def _list(database: Database, words: tuple[str, ...]) -> None:
    for plan in _plans(database).newest(words=" ".join(words)):
        parts = (plan.id, str(date.fromtimestamp(plan.made_at)), plan.name, plan.made_by, " ".join(plan.note.split()))
        say("  ".join(filter(None, parts)))


def get_command() -> click.Command:
    file = click.Argument(["file"], type=click.Path(dir_okay=False, path_type=Path))
    format = click.Option(["--format"], type=click.Choice(SCORE.formats), help=text("option.format"))
    return store_command("get", text("command.plans/get"), _get, click.Argument(["plan_id"]), file, format)


def _get(database: Database, plan_id: str, file: Path, format: str | None) -> None:
    format = _format_of(SCORE, Target(file, format), ())
    check_writable(file)
    if copy := save(file, outputs.render(_report(database, plan_id), format, file.suffix[1:].lower()).content, plan_id):
        say(text("saving.set_aside", name=file, copy=copy), err=True)
    say(text("cli.saved", name=file), err=True)


def label_command() -> click.Command:
    params = (click.Argument(["plan_id"]), *_label_options(required=False))
    return store_command("label", text("command.plans/label"), _label, *params)


def _label(database: Database, plan_id: str, **typed: str | None) -> None:
    say(text("plans.kept", name=_plans(database).relabel(plan_id, _given(typed)).name))


def delete_command() -> click.Command:
    return store_command("delete", text("command.plans/delete"), _delete, click.Argument(["plan_id"]))


def _delete(database: Database, plan_id: str) -> None:
    name = _plans(database).get(plan_id).name
    _plans(database).delete(plan_id)
    say(text("plans.deleted", name=name))
