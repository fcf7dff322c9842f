"""The format stamp that Catchment's own workbooks and bodies carry."""

from catchment.inputs.error_collector import refusal, shown
from catchment.model.workbook_format import WORKBOOK_FORMAT


def check_stamp(stamp: object) -> None:
    """Refuse what a later release wrote, since it may mean things that this one would misread."""
    if not isinstance(stamp, str | int | float):
        return
    try:
        version = float(str(stamp).rpartition("=")[2].strip('" '))
    except ValueError:
        return
    if version > WORKBOOK_FORMAT:
        raise refusal("newer_format", version=shown(version))
