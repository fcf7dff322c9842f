"""A region's tables, checked one by one and against each other."""
