"""The sheets, as plain data."""
