"""Finding tables, their headers and their rows in any source, for any table of the schema."""
