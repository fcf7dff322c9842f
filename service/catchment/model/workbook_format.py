"""The version of the workbooks that Catchment writes."""

WORKBOOK_FORMAT = 1
"""Stamped into every workbook, as the defined name below."""
WORKBOOK_FORMAT_NAME = "catchment_format"
RUN_MARK = "catchment_run"
"""A name defined on a result sheet, which says what run it is from."""
RESULT_MARK = "catchment_result"
"""A name defined on each result sheet, which tells it from a user's own sheet of the same name."""
