"""Unpacking zip and gzip, piece by piece and within the budget. Sizes that an archive declares are not trusted."""

import copy
import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import accumulate

from catchment.inputs.error_collector import refusal, shown
from catchment.inputs.files.budget import MEGABYTE, Budget, too_large
from catchment.model import limits

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
GZIP = b"\x1f\x8b"

_MOST_MEMBERS = 10_000
_SMALL = 32 * MEGABYTE
_TIGHTEST = 200
"""Real tables shrink to about a tenth. What is large and shrank more than this is a bomb."""


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, NotImplementedError, UnicodeError, OverflowError):
        raise refusal("damaged_file", name) from None


def _refuse_bomb(size: int, packed: int, name: str) -> None:
    if size > max(_SMALL, _TIGHTEST * packed):
        raise too_large("too_large.packed", name, limits.MAX_UNPACKED_BYTES)


def _pieces(read: Callable[[int], bytes], packed: int, name: str, budget: Budget) -> Iterator[bytes]:
    size = 0
    while piece := read(MEGABYTE):
        size += len(piece)
        budget.spend_bytes(name, len(piece))
        _refuse_bomb(size, packed, name)
        yield piece


def _joined(pieces: Iterator[bytes]) -> bytes:
    """Unlike `join`, this never holds the content twice."""
    whole = io.BytesIO()
    whole.writelines(pieces)
    return whole.getvalue()


def gzip_pieces(content: bytes, name: str, budget: Budget) -> Iterator[bytes]:
    with _unpacking(name), gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
        yield from _pieces(stream.read, len(content), name, budget)


def gunzip(content: bytes, name: str, budget: Budget) -> bytes:
    return _joined(gzip_pieces(content, name, budget))


class Archive:
    """A zip file. Members are found whatever their case or kind of slash, as spreadsheet programs find them."""

    def __init__(self, content: bytes, name: str, budget: Budget) -> None:
        self.content, self.name, self.budget = content, name, budget
        if content.count(b"PK\x01\x02") > _MOST_MEMBERS:
            raise refusal("too_many_files", name, most=_MOST_MEMBERS)
        with _unpacking(name):
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        files = [info for info in self._zip.infolist() if not info.filename.endswith("/")]
        self.names = [info.filename.replace("\\", "/") for info in files]
        self._members = {member.lower(): info for member, info in zip(self.names, files, strict=True)}
        if len(self._members) < len(files):
            raise refusal("damaged_file", name)

    def __contains__(self, member: str) -> bool:
        return member.lower() in self._members

    def check_every_part(self) -> None:
        """For a workbook, of which libraries and the writer open more than the reader does.

        They stop at the size that a part declares, except calamine: so the relationships, by which it finds its
        parts, are unpacked to their true end. The sheets and their text are when they are read.
        """
        if sum(info.file_size for info in self._members.values()) > limits.MAX_UNPACKED_BYTES:
            raise too_large("too_large.unpacked", self.name, limits.MAX_UNPACKED_BYTES)
        for member, info in self._members.items():
            _refuse_bomb(info.file_size, info.compress_size, self.name)
            if member.endswith(".rels") or member == "[content_types].xml":
                for size in accumulate(map(len, self.pieces(member))):
                    _refuse_bomb(size, 0, self.name)

    def pieces(self, member: str, *, again: bool = False) -> Iterator[bytes]:
        """The member's content. Reading it `again` does not count towards the input's budget."""
        if member not in self:
            raise refusal("damaged_file", self.name)
        info = copy.copy(self._members[member.lower()])
        if info.flag_bits & 1:
            raise refusal("password_protected", self.name)
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise refusal("damaged_file.compression", self.name)
        if info.header_offset < 0:
            raise refusal("damaged_file", self.name)
        place = self.name or shown(member)
        if info.file_size > limits.MAX_UNPACKED_BYTES:
            raise too_large("too_large.unpacked", place, limits.MAX_UNPACKED_BYTES)
        info.file_size = limits.MAX_UNPACKED_BYTES + MEGABYTE  # read to the true end, as calamine will
        with _unpacking(self.name), self._zip.open(info) as stream:
            packed = min(info.compress_size, len(self.content))
            yield from _pieces(stream.read, packed, place, Budget() if again else self.budget)

    def read(self, member: str) -> bytes:
        return _joined(self.pieces(member))
