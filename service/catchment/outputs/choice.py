"""A choice of shops as tables, by column and under their public names."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from catchment.model.choice import Choice, Step
from catchment.model.report import Report
from catchment.outputs.columnar import Columns, by_column, records

Exchange = tuple[list[int], list[int]]
"""The shops that a step has and the one before it has not, and the other way round."""


def exchanges(choice: Choice) -> list[Exchange]:
    """One for each step. The first brings in all that it has."""
    sets = [set(), *(set(step.retailers) for step in choice.steps)]
    return [(sorted(after - before), sorted(before - after)) for before, after in pairwise(sets)]


def candidates_table(report: Report, choice: Choice) -> Columns:
    """The smaller side first, since it is the answer. Of the chosen ones, the busiest is on top."""
    shops, loads = report.region.retailers, report.loads
    chosen = sorted(choice.chosen, key=lambda row: -loads.parcels[row])
    above = choice.left_out if len(choice.left_out) < len(chosen) else ()
    rows = [*above, *chosen] if above else [*chosen, *choice.left_out]
    return {
        "retailer_id": [shops.ids[row] for row in rows],
        "name": [shops.names[row] for row in rows],
        "chosen": [0 <= at - len(above) < len(chosen) for at in range(len(rows))],
        "capacity_m3": report.region.capacity_m3[rows],
        **{
            name: [None] * len(above) + getattr(loads, name)[chosen].tolist()
            for name in ("postcodes", "parcels", "utilisation")
        },
    }


def choice_member(report: Report) -> dict[str, Any]:
    """For JSON, with ids in the place of rows. Only the result of choosing has it."""
    if (choice := report.choice) is None:
        return {}

    def ids(rows: Iterable[int]) -> list[str]:
        return [report.region.retailers.ids[row] for row in rows]

    steps = {**by_column(Step, choice.steps)}
    steps["retailer_ids"] = [ids(rows) for rows in steps.pop("retailers")]
    steps["added"], steps["dropped"] = ([ids(pair[side]) for pair in exchanges(choice)] for side in (0, 1))
    shops = {name: ids(getattr(choice, name)) for name in ("candidates", "chosen", "left_out")}
    return {"choice": {**vars(choice), **shops, "steps": records(steps)}}
