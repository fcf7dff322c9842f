"""Distances from a road network."""

from catchment.model.limits import MAX_RETAILERS
from catchment.model.notice import InputError, notice
from catchment.model.road_options import CANDIDATES, MODE
from catchment.model.roads import RoadDistances
from catchment.operations.forecast import render_prepared
from catchment.operations.operation import MAIN_FILE, Call, FileField, Operation

_ROUTING_S = 600


def _options(call: Call) -> tuple[str, int | None]:
    from catchment.inputs.error_collector import shown

    mode, count = call.parameters.get(MODE.name, MODE.choices[0]), call.parameters.get(CANDIDATES.name)
    errors = []
    if mode not in MODE.choices:
        errors.append(notice("invalid_option.mode", location=MODE.name, value=shown(mode)))
    if count is not None and not (count.isdecimal() and len(count) < 10 and 1 <= int(count) <= MAX_RETAILERS):
        errors.append(
            notice("invalid_option.candidates", location=CANDIDATES.name, value=shown(count), most=MAX_RETAILERS)
        )
    if errors:
        raise InputError(errors)
    return mode, int(count) if count else None


def _distances(call: Call) -> RoadDistances:
    from catchment.inputs.roads.streets import read_streets
    from catchment.planning.roads import road_distances

    mode, candidates = _options(call)
    region, roads = call.region(), call.upload("roads")
    call.allow(_ROUTING_S)
    streets = read_streets(roads.content, roads.name or "roads", mode)
    return road_distances(region, streets, candidates, progress=call.progress, stop=call.stop)


DISTANCES = Operation(
    "distances",
    "Fill the region's distances from a road network",
    _distances,
    RoadDistances,
    ("json", "xlsx", "csv"),
    render_prepared,
    files=(
        FileField(MAIN_FILE, "The region: a workbook, a zip of CSV files, or JSON."),
        FileField("roads", "The road network: GraphML as OSMnx saves it, plain or gzipped."),
    ),
    parameters=(MODE, CANDIDATES),
)
