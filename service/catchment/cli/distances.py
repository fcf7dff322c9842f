"""`catchment distances`."""

from pathlib import Path

import click

from catchment.cli.common import TakesSettings, existing_path, reporting_errors, set_option, watched
from catchment.cli.handover import format_of, hand_over, target_path
from catchment.model.road_options import CANDIDATES, MODE


@click.command(cls=TakesSettings)
@click.argument("region", type=existing_path)
@click.argument("roads", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--mode", type=click.Choice(MODE.choices), default=MODE.choices[0], help=MODE.help)
@click.option("--candidates", type=click.IntRange(min=1), help=CANDIDATES.help)
@click.option(
    "-o",
    "--output",
    type=target_path,
    help="The region as .xlsx, .json or -, or the table alone as .csv.",
)
@set_option
def distances(
    region: Path, roads: Path, mode: str, candidates: int | None, output: Path | None, overrides: dict[str, str]
) -> None:
    """Fill a region's distances from a road network.

    ROADS is a GraphML file as OSMnx saves it, plain or gzipped.
    """
    from catchment.inputs import read_region
    from catchment.inputs.roads.streets import read_streets
    from catchment.operations.distances import DISTANCES
    from catchment.planning.roads import road_distances

    with reporting_errors():
        format = format_of(output, DISTANCES.formats, [region, roads])
        given, streets = read_region(region, overrides), read_streets(roads.read_bytes(), roads.name, mode)
        with watched() as (progress, stop):
            result = road_distances(given, streets, candidates, progress=progress, stop=stop)
        hand_over(result, output, format)
