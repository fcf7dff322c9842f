"""Running operations in worker processes, durably."""
