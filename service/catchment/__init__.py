"""Catchment assigns Dutch postcodes to parcel shops, as near as possible and within shelf capacity."""

__version__ = "1.0.0"
