"""The Excel add-in: it sends cell grids to a Catchment service and writes back the grids that it gets."""

__version__ = "1.1.0"
