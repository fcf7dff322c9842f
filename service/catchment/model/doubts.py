"""Doubts: the warnings that input may have been meant otherwise, in a way that could change the plan.

They stand above the headline of every result. To make a warning one, add its code here.
"""

DOUBTS = frozenset(
    {
        # Figures
        "like_litres",
        "low_buffer",
        "unit_does_not_fit",
        "unit_in_format",
        # Rows and columns
        "small_percentage",
        "repeated_address",
        "unknown_in_matrix",
        # Places
        "far_outlier",
    }
)
