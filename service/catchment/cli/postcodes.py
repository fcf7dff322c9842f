"""`catchment postcodes status`: what the list on this machine holds."""

import click

from catchment.cli.common import reporting_errors, say
from catchment.model.catalogue import text
from catchment.model.folders import postcode_list_path


def status_command() -> click.Command:
    return click.Command("status", callback=_status, help=text("command.postcodes/status"))


def _status() -> None:
    from catchment.inputs.geo.postcode_list import stored_places

    with reporting_errors():
        places = stored_places()
    if places:
        first, last = places.codes[0], places.codes[-1]
        say(text("postcodes.status", count=len(places), first=first, last=last, path=postcode_list_path()))
    else:
        say(text("no_postcode_list"))
        say(text("cli.get_postcodes"))
