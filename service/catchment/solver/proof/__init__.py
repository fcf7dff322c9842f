"""Lower bounds above the LP's, for the plan that a search has found."""
