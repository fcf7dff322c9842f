"""Parcel scans and weekly totals."""
