"""The encoding of a text file."""

import codecs
import re
from contextlib import suppress

from catchment.inputs.error_collector import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
"""Each byte that is not UTF-8, as `surrogateescape` keeps it, with its Windows-1252 character."""


def _encoding(content: bytes) -> str:
    """A byte-order mark decides. UTF-16 without one shows by its zeros."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 3:
            return encoding
    return "utf-8"


def opening(content: bytes, size: int = 65_536) -> str:
    """The first characters, good enough to tell what kind of text this is."""
    return content[:size].decode(_encoding(content), "replace")


def is_text(content: bytes) -> bool:
    """Exports leave the odd control character in a table, but a binary file is full of them."""
    start = opening(content, 4096)
    return not start.startswith("%PDF") and len(_CONTROL.findall(start)) <= len(start) / 50


def as_utf8(content: bytes, name: str) -> bytes:
    """The text in UTF-8 without a mark. What claims nothing and is not UTF-8 is Windows-1252, as Excel saves it."""
    encoding = _encoding(content)
    if encoding == "utf-8" and content.isascii():
        return content
    with suppress(UnicodeError):
        return content.decode(encoding).encode()
    if not encoding.startswith("utf-8"):
        raise refusal("unknown_encoding", name)
    valid = content.decode(encoding, "ignore")
    valid_size = len(valid.encode())
    if encoding == "utf-8-sig" or valid_size - len(valid) >= len(content) - valid_size:
        return content.decode(encoding, "surrogateescape").translate(_WESTERN).encode()  # UTF-8 with stray letters
    try:
        return content.decode("cp1252").encode()
    except UnicodeError:
        raise refusal("unknown_encoding", name) from None
