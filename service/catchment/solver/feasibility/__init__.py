"""Finding a plan that fits at all, and the least-stretched limits where none does."""
