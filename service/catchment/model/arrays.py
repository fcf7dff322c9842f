"""Names for the array types that columns have."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Days = NDArray[np.datetime64]
Bools = NDArray[np.bool_]

NONE = -1
"""In a column of row numbers: no row."""

TOLERANCE_M3 = 1e-7
"""A load this far above a limit is still within it."""

PROVEN_GAP = 1e-6
"""A plan whose relative gap to a lower bound is at most this counts as optimal."""
