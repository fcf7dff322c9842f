"""`method=auto`: a memetic search on the items that the LP leaves in doubt."""
