"""How large an input may be. The whole country, with 455,140 postcodes, fits in each."""

MAX_BODY_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_ROWS = 5_000_000
"""Per table."""
MAX_CELLS = 40_000_000
"""In all tables together."""
MAX_NESTING = 16
"""Levels of JSON; an archive inside an archive is not opened."""
MAX_RETAILERS = 20_000
MAX_POSTCODES = 1_000_000
MAX_SCENARIOS = 50
MAX_ERRORS = 200
"""Problems listed for one input; the last entry counts the rest."""
MAX_TIME_LIMIT_S = 3600
