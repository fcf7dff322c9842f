"""The survey on a phone, from the machine that has the service's store. The service need not be running."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from catchment.cli.common import fail, say
from catchment.cli.running import Target, run_operation
from catchment.cli.saving import check_writable, save
from catchment.cli.store import store_command
from catchment.jobs.storage.database import Database
from catchment.jobs.storage.surveys import SurveyStore
from catchment.model.catalogue import counted, text
from catchment.model.language import LANGUAGE, asked_language
from catchment.model.phone_survey import LinkedShop, NewLink, PhoneSurveys
from catchment.model.survey import DEFAULT_LINK_DAYS, MAX_LINK_DAYS
from catchment.operations.survey import SURVEY_MERGE, make_form
from catchment.outputs.pictures.qr_code import qr_png
from catchment.outputs.sheets.survey_link import link_workbook
from catchment.web.invitation import invitation
from catchment.web.public_address import public_url

_OWN_ADDRESS = "http://127.0.0.1:8000"
_FILE = click.Path(dir_okay=False, path_type=Path)


def _command(name: str, described: str, action: Callable[..., None], *params: click.Parameter) -> click.Command:
    """`action` gets the SurveyStore, and what was typed."""

    def run(database: Database, **typed: Any) -> None:
        action(SurveyStore(database), **typed)

    return store_command(name, described, run, *params)


def _region() -> click.Argument:
    return click.Argument(["region"], type=click.Path(exists=True, path_type=Path))


def link_command() -> click.Command:
    days = click.IntRange(1, MAX_LINK_DAYS)
    return _command(
        "link",
        text("command.survey/link"),
        _link,
        _region(),
        click.Option(["-r", "--retailer", "ids"], multiple=True, metavar="ID", help=text("option.retailers")),
        click.Option(["--unsurveyed"], is_flag=True, help=text("option.only")),
        click.Option(["--days"], type=days, default=DEFAULT_LINK_DAYS, show_default=True, help=text("option.days")),
        click.Option(["-o", "--output"], type=_FILE, help=text("option.link_output")),
    )


def _link(
    store: SurveyStore, region: Path, ids: tuple[str, ...], unsurveyed: bool, days: int, output: Path | None
) -> None:
    if output:
        if output.suffix.lower() not in (".png", ".xlsx"):
            fail(text("cli.unknown_ending", name=output, endings=".png, .xlsx", count=2))
        if output.exists() and output.samefile(region):
            fail(text("cli.same_file", name=output))
        check_writable(output)
    address = public_url() or _OWN_ADDRESS
    visits = tuple(LinkedShop(**vars(visit)) for visit in make_form(region, ids, unsurveyed=unsurveyed).visits)
    made = invitation(*store.add_link(NewLink(visits=visits, name=region.name, days=days)), address)
    say(made.url)
    say(text("link.valid", shops=counted(len(visits), "shop"), day=made.expires_at.astimezone().date()), err=True)
    if made.warning:
        say(made.warning, err=True)
    if output and (
        copy := save(output, qr_png(made.url) if output.suffix.lower() == ".png" else link_workbook(made), "")
    ):
        say(text("saving.set_aside", name=output, copy=copy), err=True)


def links_command() -> click.Command:
    return _command("links", text("command.survey/links"), _links)


def _links(store: SurveyStore) -> None:
    for link in store.open_links():
        valid = text("link.valid", shops=counted(len(link.visits), "shop"), day=link.expires_at.astimezone().date())
        say(f"{link.id}  {link.name}  {valid}")


def withdraw_command() -> click.Command:
    return _command("withdraw", text("command.survey/withdraw"), _withdraw, click.Argument(["link_id"]))


def _withdraw(store: SurveyStore, link_id: str) -> None:
    store.withdraw(link_id)
    say(text("link.withdrawn"))


def returned_command() -> click.Command:
    merged_too = click.Option(["--all", "merged_too"], is_flag=True, help=text("option.merged_too"))
    return _command("returned", text("command.survey/returned"), _returned, merged_too)


def _returned(store: SurveyStore, merged_too: bool) -> None:
    click.echo(PhoneSurveys(phone_surveys=tuple(store.returned(merged_too=merged_too))).model_dump_json().encode())


def collect_command() -> click.Command:
    return _command(
        "collect",
        text("command.survey/collect"),
        _collect,
        _region(),
        click.Option(["-o", "--output"], type=_FILE, default="merged.xlsx", help=text("option.output")),
        click.Option(["--keep-typed"], is_flag=True, help=text("option.typed")),
    )


def _collect(store: SurveyStore, region: Path, output: Path, keep_typed: bool) -> None:
    """The surveys stop waiting only once the file is on disk."""

    overrides = {LANGUAGE: language} if (language := asked_language()) else {}
    with TemporaryDirectory() as folder:
        form = Path(folder, "phone.json")
        form.write_text(PhoneSurveys(phone_surveys=tuple(store.returned(merged_too=True))).model_dump_json(), "utf-8")
        files, given = {"file": (region,), "forms": (form,)}, {"typed": "keep" if keep_typed else "clear"}
        merged = run_operation(SURVEY_MERGE, files, given, overrides, Target(output))
    store.mark_merged(merged.phone_surveys)
