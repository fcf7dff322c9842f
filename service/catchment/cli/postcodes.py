"""`catchment postcodes`: the list that lets a postcode alone locate a household or a shop."""

from pathlib import Path

import click

from catchment.cli.common import reporting_errors, say, say_notices
from catchment.model.catalogue import text


def import_command() -> click.Command:
    params = [
        click.Argument(["file"], type=click.Path(exists=True, path_type=Path)),
        click.Option(["--replace"], is_flag=True, help=text("option.replace")),
    ]
    described = f"{text('command.postcodes/import')}\n\nFILE: {text('file.postcodes')}"
    return click.Command("import", params=params, callback=_import, help=described)


def status_command() -> click.Command:
    return click.Command("status", callback=_status, help=text("command.postcodes/status"))


def _import(file: Path, replace: bool) -> None:
    from catchment.inputs.geo.postcode_import import import_postcodes

    with reporting_errors():
        imported = import_postcodes(file, keep_stored=not replace)
    say_notices(imported.notices)
    say(text("postcodes.imported", count=imported.count, total=imported.total))
    if imported.from_geonames:
        say(text("postcodes.credit"))


def _status() -> None:
    from catchment.inputs.geo.postcode_list import list_path, stored_places

    with reporting_errors():
        places = stored_places()
    if places:
        say(text("postcodes.status", count=len(places), first=places.codes[0], last=places.codes[-1], path=list_path()))
    else:
        say(text("no_postcode_list"))
