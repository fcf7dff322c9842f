"""The LP relaxation: its solution, its prices, and the proof where it has none."""
