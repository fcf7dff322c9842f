"""Building, installing and diagnosing the add-in."""
