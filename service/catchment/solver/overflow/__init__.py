"""Overflow on the real day: how likely it is, what it costs, and the loads that are worth their risk."""
