"""`catchment postcodes`: the list that lets a postcode alone locate a household or a shop."""

from pathlib import Path

import click

from catchment.cli.common import existing_path, reporting_errors, say, say_notices
from catchment.model.notice import text


@click.group()
def postcodes() -> None:
    """Store a list of postcodes with their coordinates."""


@postcodes.command("import")
@click.argument("file", type=existing_path)
@click.option("--replace", is_flag=True, help="Forget the postcodes that were imported before.")
def import_list(file: Path, replace: bool) -> None:
    """Add the postcodes in FILE to the list.

    FILE is the GeoNames download as it comes, or any table with a postcode and x and y, or lat and lon.
    """
    from catchment.inputs.geo.postcode_import import import_postcodes

    with reporting_errors():
        imported = import_postcodes(file, keep_stored=not replace)
    say_notices(imported.notices)
    say(text("postcodes.imported", count=imported.count, total=imported.total))
    if imported.from_geonames:
        say(text("postcodes.credit"))


@postcodes.command()
def status() -> None:
    """Say what the list holds and where it is stored."""
    from catchment.inputs.geo.postcode_list import list_path, stored_places

    with reporting_errors():
        places = stored_places()
    if places:
        say(text("postcodes.status", count=len(places), first=places.codes[0], last=places.codes[-1], path=list_path()))
    else:
        say(text("no_postcode_list"))
