"""For each type of result, the writers and the account that the table of formats names."""
