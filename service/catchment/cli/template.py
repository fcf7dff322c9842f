"""`catchment template`: the workbook that users fill in."""

from pathlib import Path

import click

from catchment.cli.common import fail, reporting_errors, save, say
from catchment.model.notice import text


def _content(example: bool, area: str | None) -> bytes:
    from catchment import outputs

    if area is None:
        return outputs.template(example)
    from catchment.inputs import postcodes_in_area
    from catchment.outputs.formats.workbooks import area_workbook

    places = postcodes_in_area(area)
    return area_workbook(places.codes, places.x, places.y)


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.option("--example", is_flag=True, help="Fill it with a generated town.")
@click.option("--area", metavar="4811-4839", help="List these postcodes, from the imported postcode list.")
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
def template(file: Path, example: bool, area: str | None, force: bool) -> None:
    """Write a workbook to fill in."""
    if example and area is not None:
        raise click.UsageError("Choose either --example or --area.")
    piped = str(file) == "-"
    if not piped and file.suffix.lower() != ".xlsx":
        fail(text("template.not_xlsx"))
    with reporting_errors():
        content = _content(example, area)
        if not piped and not force and file.exists() and file.read_bytes() != content:
            fail(text("template.exists", name=file))
        save(file, content)
    say(text("template.written", name=file), err=piped)
