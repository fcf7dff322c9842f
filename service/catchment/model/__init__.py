"""Frozen data and the one schema. Nothing here reads, solves or writes."""
