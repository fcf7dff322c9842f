"""Results as files and as a few lines, by the table of formats.

A writer's module is imported on first use, so JSON never waits for a spreadsheet library.
"""

from pkgutil import resolve_name

from catchment.model.language import language_of
from catchment.model.notice import InputError, notice
from catchment.model.rendered import Rendered
from catchment.outputs.account import Account
from catchment.outputs.formats.table import result_type

__all__ = ["account_of", "formats_for", "render"]


def formats_for(kind: type) -> tuple[str, ...]:
    """The formats that `render` offers for this type of result. The first is the default."""
    return tuple(result_type(kind).formats)


def render(result: object, format: str, ending: str = "") -> Rendered:
    """The result as a file. A region's JSON and workbook read back as the same region.

    The user's own workbook is made to suit the `ending` of the name that it will get, since Excel insists on that.
    """
    offered = result_type(type(result)).formats
    if format not in offered:
        raise InputError([notice("unknown_format.result", format=format, offered=", ".join(offered))])
    form = offered[format]
    with language_of(result):
        written = resolve_name(f"{__name__}.{form.writer}")(result)
        if isinstance(written, Rendered):
            return resolve_name(f"{__name__}.formats.original:with_ending")(written, ending)
    return Rendered(written, form.media_type, form.extension)


def account_of(result: object) -> Account:
    with language_of(result):
        return resolve_name(f"{__name__}.{result_type(type(result)).account}")(result)
