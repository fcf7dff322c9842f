"""What the service can be asked to do: each operation reads, plans and renders, and knows nothing of jobs or HTTP.

The web process imports this package, so its modules import the readers, the solver and the writers only in functions.
"""
