"""The version of the workbooks that Catchment writes."""

WORKBOOK_FORMAT = 1
"""Stamped into every workbook, as the defined name below."""
WORKBOOK_FORMAT_NAME = "catchment_format"
