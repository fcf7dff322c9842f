"""The calendar of closures."""

from catchment.model.calendar import Calendar
from catchment.model.language import in_own_language
from catchment.operations.call import Call
from catchment.operations.operation import Operation
from catchment.operations.parameters import BASELINE, EDITS_FILE, REGION_FILE


def _calendar(call: Call) -> Calendar:
    from catchment.planning.calendar import calendar

    return in_own_language(calendar)(call.region(), progress=call.callbacks.progress, stop=call.callbacks.stop)


CALENDAR = Operation("calendar", _calendar, Calendar, files=(REGION_FILE, EDITS_FILE), parameters=(BASELINE,))
