"""Any source as named parts that load as grids. A file's type is found from its content, never from its name."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from catchment.inputs.error_collector import refusal, shown
from catchment.inputs.files.archives import GZIP, ZIP, Archive, gunzip
from catchment.inputs.files.budget import Budget, check_size
from catchment.inputs.files.delimited import read_csv
from catchment.inputs.files.json_body import json_parts, parse_json
from catchment.inputs.files.text import is_text, opening
from catchment.inputs.grid import Grid, Part

_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_TABLE_FILE = re.compile(r"(.+?)(?:\.(?:csv|tsv|txt))+(?:\.gz)?", re.IGNORECASE)
_EXTENSIONS = re.compile(r"(?:\.(?:csv|tsv|txt|gz|zip|xls[xmb]?|ods|json))+$", re.IGNORECASE)
_NO_TABLE = re.compile(r"[._]|~\$|(readme|licen[cs]e|leesmij)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Upload:
    """The bytes of any file. The name appears in messages, and tells which table a lone CSV file holds."""

    content: bytes = field(repr=False)
    name: str = ""


Source = Path | Upload | Mapping[str, Any] | Sequence[Path | Upload]
"""A file or folder, a file's bytes, a parsed JSON body, or several files that together form one input."""


def open_source(source: Source | str, budget: Budget | None = None) -> list[Part]:
    budget = budget or Budget()
    if isinstance(source, Mapping):
        return json_parts(source, budget)
    if isinstance(source, Upload):
        check_size(source.name, len(source.content))
        return _file_parts(source.content, shown(source.name), budget)
    if isinstance(source, Path | str):
        path = Path(source)
        if not path.is_dir():
            return _file_parts(_read(path), shown(path.name), budget)
        files = {file.name: partial(_read, file) for file in sorted(path.iterdir()) if file.is_file()}
        return _csv_parts(files, shown(path.name), budget)
    if isinstance(source, list | tuple) and all(isinstance(file, Path | Upload) for file in source):
        return [
            replace(part, file=shown(file.name) or str(number)) if len(source) > 1 else part
            for number, file in enumerate(source, 1)
            for part in open_source(file, budget)
        ]
    raise refusal("wrong_shape.body")


def _read(path: Path) -> bytes:
    check_size(path.name, path.stat().st_size)
    return path.read_bytes()


def _file_parts(content: bytes, name: str, budget: Budget) -> list[Part]:
    if content.startswith(GZIP):
        content = gunzip(content, name, budget)
        if content.startswith((GZIP, *ZIP)):
            raise refusal("nested_archive", name)
    parts = _binary_parts(content, name, budget)
    if parts is None:
        start = opening(content).lstrip()
        if start.startswith(("{", "[")) or name.lower().endswith(".json"):
            return json_parts(parse_json(content, name), budget)
        _require_table_text(content, name)
        parts = [Part(name or "csv", partial(read_csv, content, name or "csv", budget), is_text=True)]
    return [replace(parts[0], file_title=_EXTENSIONS.sub("", name))] if len(parts) == 1 else parts


def _binary_parts(content: bytes, name: str, budget: Budget) -> list[Part] | None:
    """Each format's library is imported only for a file of that format."""
    if content.startswith(_COMPOUND_FILE):
        from catchment.inputs.files.xls import xls_parts

        return xls_parts(content, name, budget)
    if not content.startswith(ZIP):
        return None
    archive = Archive(content, name, budget)
    if any(member in archive for member in ("xl/workbook.xml", "xl/workbook.bin", "content.xml")):
        archive.check_every_part()
    if "xl/workbook.xml" in archive:
        from catchment.inputs.files.xlsx import xlsx_parts

        return xlsx_parts(archive)
    if "xl/workbook.bin" in archive:
        from catchment.inputs.files.xlsb import xlsb_parts

        return xlsb_parts(archive)
    if "content.xml" in archive:
        from catchment.inputs.files.ods import ods_parts

        return ods_parts(archive)
    if "[Content_Types].xml" in archive:
        raise refusal("not_a_workbook", name)
    files = {member: partial(archive.read, member) for member in archive.names if not member.startswith("__MACOSX")}
    return _csv_parts(files, name, budget)


def _require_table_text(content: bytes, name: str) -> None:
    start = opening(content).lstrip()
    if not start:
        raise refusal("empty_file", name)
    if start.startswith("<"):
        raise refusal("not_a_workbook.markup", name)
    if not is_text(content):
        raise refusal("not_a_workbook", name)


def _csv_parts(files: Mapping[str, Callable[[], bytes]], name: str, budget: Budget) -> list[Part]:
    """The CSV files of a folder or a zip. Other files, such as an earlier result, are passed over."""
    parts = []
    for member, read in files.items():
        file = PurePosixPath(member).name
        if (found := _TABLE_FILE.fullmatch(file)) and not _NO_TABLE.match(file):
            parts.append(Part(shown(member), partial(_load_csv, read, shown(file), budget), found[1]))
    if not parts:
        raise refusal("no_tables", name)
    return parts


def _load_csv(read: Callable[[], bytes], name: str, budget: Budget) -> Grid:
    content = read()
    if content.startswith(GZIP):
        content = gunzip(content, name, budget)
    if content.startswith((GZIP, *ZIP)):
        raise refusal("nested_archive", name)
    if not is_text(content):
        raise refusal("not_a_workbook", name)
    return read_csv(content, name, budget)
