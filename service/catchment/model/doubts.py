"""Doubts: the warnings that input may have been meant otherwise, in a way that could change the plan.

They stand above the headline of every result. To make a warning one, add its code here.
"""

DOUBTS = frozenset(
    {
        # Figures
        "demand_far_off",
        "like_litres",
        "like_parcels",
        "low_buffer",
        "assumed_parcel_volume",
        "packing_of_parcels",
        "unit_does_not_fit",
        "unit_in_format",
        # Rows and columns
        "closed_whatever_the_dates",
        "header_remark",
        "hidden_rows",
        "merged_amount",
        "name_differs",
        "small_percentage",
        "repeated_address",
        "unknown_in_matrix",
        "space_differs",
        "status_unclear",
        "struck_through",
        "typed_over_formula",
        # Places
        "outside_without_shop",
        "far_outlier",
        "far_from_postcode",
        "distance_too_short",
        "across_the_sea",
    }
)
