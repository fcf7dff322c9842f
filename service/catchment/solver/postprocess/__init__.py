"""What is done with a finished plan: fewer moves, whole areas, and its room for growth."""
