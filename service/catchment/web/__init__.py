"""The HTTP interface. It only wires: jobs do the work, in other processes."""
