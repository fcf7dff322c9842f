"""Demand from scan history: what lies on the shelves at the fullest moment of the weeks to plan for."""

from catchment.planning.forecast.estimate import forecast
from catchment.planning.forecast.places import region_of_scans

__all__ = ["forecast", "region_of_scans"]
