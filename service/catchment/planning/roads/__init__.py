"""Real distances: a region's table of distances, filled from a road network."""

from catchment.planning.roads.fill import road_distances

__all__ = ["road_distances"]
