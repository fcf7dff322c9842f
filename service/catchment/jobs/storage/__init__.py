"""Jobs, their input and their results, in SQLite or PostgreSQL."""
