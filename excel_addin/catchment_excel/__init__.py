"""The Excel add-in: a thin client of the Catchment service."""
