"""Coordinates, and the postcode list that stands in for them."""
