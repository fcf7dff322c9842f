"""How much longer a straight-line plan is by road than a plan made on road distances.

python -m benchmarks.roads [REGION ROADS]      Delft by default
"""

from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from catchment.inputs import read_region
from catchment.inputs.roads.streets import read_streets
from catchment.operations.distances import MODE
from catchment.planning.roads.candidates import table
from catchment.planning.roads.measure import measure
from catchment.planning.solve import solve
from tests.support.reference import DATA

PATH = click.Path(exists=True, path_type=Path)


@click.command(help=__doc__)
@click.argument("region", type=PATH, default=DATA / "regions" / "delft")
@click.argument("roads", type=PATH, default=DATA / "places" / "roads_delft.graphml.gz")
def main(region, roads):
    town = read_region(region)
    straight = solve(town).plan
    print(
        "| Mode | Straight-line plan, by road | Road plan | Longer by | Postcodes with another shop | Points reported |"
    )
    print("|---|---|---|---|---|---|")
    for mode in MODE.choices:
        metres, doubts = measure(town, read_streets(roads.read_bytes(), roads.name, mode))
        by_road = solve(replace(town, distances=table(metres, np.ones(metres.shape, bool)))).plan
        before, after = (np.average(metres[p.postcode, p.retailer], weights=p.parcels) for p in (straight, by_road))
        reported = len({(d.postcode, d.retailer_id) for d in doubts if d.postcode or d.retailer_id})
        others = np.mean(straight.retailer != by_road.retailer)
        print(f"| {mode} | {before:.0f} m | {after:.0f} m | {before / after - 1:.1%} | {others:.0%} | {reported} |")
    as_the_crow_flies = np.average(straight.distance_m, weights=straight.parcels)
    print(f"\nIn straight lines the first plan measures {as_the_crow_flies:.0f} m.")


if __name__ == "__main__":
    main()
