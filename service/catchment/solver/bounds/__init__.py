"""Lower bounds from the LP and the integer model, written with PuLP and solved by CBC."""
