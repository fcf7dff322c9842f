"""The zip file around a workbook: its parts, their types and the relationships between them."""

import copy
import posixpath
import struct
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from io import BytesIO
from itertools import count
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from catchment.model import limits
from catchment.outputs.xlsx.patch.markup import Element, Unpatchable, added, find_all, rewrite

TYPES = "[Content_Types].xml"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_NO_LINKS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"></Relationships>'
_LOCAL_HEADER = struct.Struct("<26xHH")
_SIZES_FOLLOW = 0x08


@dataclass(frozen=True)
class Relationship:
    """`kind` is the last word of its type, and `part` the full name of its target."""

    id: str
    kind: str
    part: str


def links_part(part: str) -> str:
    folder, file = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def _key(name: str) -> str:
    return unquote(name).replace("\\", "/").lstrip("/").lower()


def _resolved(source: str, target: str) -> str:
    whole = target.startswith(("/", "xl/"))
    return posixpath.normpath(target.lstrip("/") if whole else posixpath.join(posixpath.dirname(source), target))


class Package:
    """Parts are found whatever their case or kind of slash."""

    def __init__(self, content: bytes) -> None:
        self._content, self._zip = content, ZipFile(BytesIO(content))
        self._kept = {_key(info.filename): info for info in self._zip.infolist()}
        self._names = {key: info.filename for key, info in self._kept.items()}
        if sum(info.compress_size for info in self._kept.values()) > len(content):
            raise Unpatchable  # parts that overlap would each be copied
        self._written: dict[str, list[bytes]] = {}

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._names

    def read(self, part: str) -> str:
        if (key := _key(part)) in self._written:
            return b"".join(self._written[key]).decode()
        try:
            if self._kept[key].file_size > limits.MAX_UNPACKED_BYTES:
                raise Unpatchable(part)
            return self._zip.read(self._kept[key]).decode()
        except (KeyError, UnicodeError, BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise Unpatchable(part) from error

    def opening(self, part: str, size: int = 8192) -> str:
        """The start of a part as it came, for which no more is unpacked."""
        if _key(part) not in self._kept:
            return ""
        with self._zip.open(self._kept[_key(part)]) as stream:
            return stream.read(size).decode(errors="ignore")

    def write(self, part: str, content: str | Iterable[bytes]) -> None:
        self._names.setdefault(_key(part), part)
        self._written[_key(part)] = [content.encode()] if isinstance(content, str) else list(content)

    def add(self, pattern: str, content_type: str) -> str:
        """Declares a new part, under the first name like `xl/media/image{}.png` that is free."""
        part = next(name for number in count(1) if (name := pattern.format(number)) not in self)
        self.write(part, "")
        self.declare(part, content_type)
        return part

    def declare(self, part: str, content_type: str | None) -> None:
        types = rewrite(self.read(TYPES), "Override", lambda e: None if _key(e.get("PartName")) == _key(part) else e)
        entry = Element("", "Override").having(PartName=f"/{part}", ContentType=content_type)
        self.write(TYPES, added(types, str(entry)) if content_type else types)

    def links(self, part: str) -> list[Relationship]:
        """Those to other parts, not to addresses outside the file."""
        found = find_all(self.read(links_part(part)), "Relationship") if links_part(part) in self else []
        return [
            Relationship(each.get("Id"), each.get("Type").rpartition("/")[2], _resolved(part, each.get("Target")))
            for each in found
            if each.get("TargetMode") != "External"
        ]

    def linked(self, part: str, kind: str) -> list[str]:
        return [link.part for link in self.links(part) if link.kind == kind and link.part in self]

    def link(self, part: str, kind: str, target: str, key: str | None = None) -> str:
        """`kind` is the whole type. Gives the new relationship's id."""
        xml = self.read(links_part(part)) if links_part(part) in self else _NO_LINKS
        taken = {each.get("Id") for each in find_all(xml, "Relationship")}
        key = key or next(name for number in count(1) if (name := f"rId{number}") not in taken)
        relative = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}")
        entry = Element("", "Relationship").having(Id=key, Type=kind, Target=relative)
        self.write(links_part(part), added(xml, str(entry)))
        return key

    def unlink(self, part: str, kind: str | None = None) -> None:
        """Drops a part's relationships of one kind, or all, and the parts that nothing else leads to."""
        going = [link for link in self.links(part) if kind in (None, link.kind)]
        below = self.reached(link.part for link in going)
        if kind is None:
            self._remove(links_part(part))
        elif going:
            keys, xml = {link.id for link in going}, self.read(links_part(part))
            self.write(links_part(part), rewrite(xml, "Relationship", lambda e: None if e.get("Id") in keys else e))
        for orphan in sorted(below - self.reached([""])) if below else ():
            self._remove(orphan)
            self._remove(links_part(orphan))

    def reached(self, parts: Iterable[str]) -> set[str]:
        """These parts, and all that they lead to. The package itself is the empty name."""
        waiting, seen = list(parts), set[str]()
        while waiting:
            if (key := _key(part := waiting.pop())) not in seen:
                seen.add(key)
                waiting += [link.part for link in self.links(part)]
        return seen

    def _remove(self, part: str) -> None:
        if self._names.pop(_key(part), None):
            self.declare(part, None)
        self._written.pop(_key(part), None)

    def save(self) -> bytes:
        """The same changes always give the same bytes."""
        file = BytesIO()
        with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
            for key, name in self._names.items():
                if key in self._written:
                    with archive.open(name, "w") as part:
                        part.writelines(self._written[key])
                else:
                    self._copy(self._kept[key], archive, file)
        return file.getvalue()

    def _copy(self, source: ZipInfo, archive: ZipFile, file: BytesIO) -> None:
        """Still packed, for which `zipfile` has no call. That is quick, and never unpacks what nobody has checked."""
        info = copy.copy(source)
        info.flag_bits &= ~_SIZES_FOLLOW
        info.header_offset, info.extra = file.tell(), b""
        file.writelines([info.FileHeader(), self._packed(source)])
        archive.filelist.append(info)
        archive.start_dir = file.tell()

    def _packed(self, info: ZipInfo) -> bytes:
        try:
            lengths = _LOCAL_HEADER.unpack_from(self._content, info.header_offset)
        except struct.error as error:
            raise Unpatchable(info.filename) from error
        start = info.header_offset + _LOCAL_HEADER.size + sum(lengths)
        if start + info.compress_size > self._zip.start_dir:
            raise Unpatchable(info.filename)
        return self._content[start : start + info.compress_size]
