"""Plans for the real day: buffers that are worth their metres, and areas in one piece."""
