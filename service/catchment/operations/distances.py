"""Distances from a road network."""

from dataclasses import replace

from catchment.model.limits import MAX_RETAILERS
from catchment.model.roads import RoadDistances
from catchment.operations.call import Call
from catchment.operations.operation import Operation
from catchment.operations.parameters import REGION_FILE, FileField, Parameter

MODE = Parameter("mode", "choice", ("walk", "drive"), refusal="invalid_option.mode")
_CANDIDATES = Parameter("candidates", "whole", maximum=MAX_RETAILERS, refusal="invalid_option.candidates")
_ROUTING_S = 600


def _distances(call: Call) -> RoadDistances:
    from catchment.inputs.roads.streets import read_streets
    from catchment.planning.roads import road_distances

    region, roads, callbacks = call.region(), call.upload("roads"), call.callbacks
    callbacks.allow(_ROUTING_S)
    streets = read_streets(roads.content, roads.name or "roads", call.parameters[MODE.name])
    candidates = call.parameters[_CANDIDATES.name]
    return road_distances(region, streets, candidates, progress=callbacks.progress, stop=callbacks.stop)


DISTANCES = Operation(
    "distances",
    _distances,
    RoadDistances,
    files=(replace(REGION_FILE, metavar="REGION"), FileField("roads", "file.roads", "ROADS", folders=False)),
    parameters=(MODE, _CANDIDATES),
)
