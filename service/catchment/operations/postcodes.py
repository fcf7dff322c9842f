"""Getting the postcode list: from its publisher, or from a file."""

from catchment.model.postcode_list import Imported
from catchment.model.progress import Progress
from catchment.operations.call import Call
from catchment.operations.operation import Operation
from catchment.operations.parameters import MAIN_FILE, FileField, Parameter


def _fetch(call: Call) -> Imported:
    from catchment.inputs.geo.postcode_download import LONGEST_S, fetch_postcodes

    call.callbacks.allow(LONGEST_S)
    return fetch_postcodes(call.callbacks.progress, call.callbacks.stop)


def _import(call: Call) -> Imported:
    from catchment.inputs.geo.postcode_import import import_postcodes

    call.callbacks.progress(Progress("storing", 0.0))
    return import_postcodes(call.source(), keep_stored=not call.parameters["replace"])


FETCH = Operation(
    "postcodes/fetch", _fetch, Imported, files=(), tables=(), quick=True, shows_progress=True, takes_settings=False
)
IMPORT = Operation(
    "postcodes/import",
    _import,
    Imported,
    files=(FileField(MAIN_FILE, "file.postcodes", "FILE"),),
    parameters=(Parameter("replace", "yes_no", switch="true"),),
    tables=(),
    quick=True,
    takes_settings=False,
)
