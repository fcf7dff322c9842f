"""The encoding of a text file."""

import codecs
import re

from catchment.inputs.files.budget import MEGABYTE
from catchment.inputs.problems import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def _candidates(content: bytes) -> tuple[str, ...]:
    """A byte-order mark decides. UTF-16 without one shows by its zeros. Else UTF-8, and then Excel's Western page."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    start = content[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 3:
            return (encoding,)
    return ("utf-8", "cp1252")


def _decodes(content: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for start in range(0, len(content), MEGABYTE):
            decoder.decode(content[start : start + MEGABYTE], final=start + MEGABYTE >= len(content))
    except UnicodeError:
        return False
    return True


def opening(content: bytes, size: int = 65_536) -> str:
    """The first characters, good enough to tell what kind of text this is."""
    return content[:size].decode(_candidates(content)[0], "replace")


def is_text(content: bytes) -> bool:
    return not content.startswith(b"%PDF") and not _CONTROL.search(opening(content, 4096))


def encoding_of(content: bytes, name: str) -> str:
    """An encoding in which all of the content is valid."""
    for encoding in _candidates(content):
        if _decodes(content, encoding):
            return encoding
    raise refusal("unknown_encoding", name)
