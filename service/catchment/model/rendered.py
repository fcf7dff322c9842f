"""A result in one format."""

from dataclasses import dataclass

from catchment.model.notice import Notice

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
XLSM = "application/vnd.ms-excel.sheet.macroEnabled.12"


@dataclass(frozen=True)
class Rendered:
    """A file's bytes. `extension` has no dot. `notices` say what the file lacks of the user's own."""

    content: bytes
    media_type: str
    extension: str
    notices: tuple[Notice, ...] = ()
