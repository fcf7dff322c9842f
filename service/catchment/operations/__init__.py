"""What Catchment can be asked to do: each operation reads and plans, and knows nothing of jobs, HTTP or terminals.

The web process imports this package, so its modules import the readers, the solver and the writers only in functions.
"""
