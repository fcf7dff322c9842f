"""A region as the solver's arrays."""
