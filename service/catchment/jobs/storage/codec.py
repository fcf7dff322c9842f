"""How a result is stored: a zip with its fields as JSON, and each array or byte string as a member of its own.

Nothing stored names a class or runs code. The reader is told which type to expect and follows its type hints, so
classes may move or be renamed, and may gain fields that have a default.
"""

import io
import json
import types
import zipfile
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime
from functools import cache
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

FORMAT = 1
_INDEX = "result.json"
_PLAIN = (str, int, float, bool, type(None), Any, object)


class NewerFormat(Exception):
    """Stored by a later release."""


def encode(result: object) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        index = json.dumps({"format": FORMAT, "result": result}, default=lambda value: _flatten(value, archive))
        archive.writestr(_INDEX, index, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()


def decode(stored: bytes, kind: Any) -> Any:
    with zipfile.ZipFile(io.BytesIO(stored)) as archive:
        index = json.loads(archive.read(_INDEX))
        if index["format"] > FORMAT:
            raise NewerFormat
        return _rebuild(index["result"], kind, archive)


def _flatten(value: object, archive: zipfile.ZipFile) -> object:
    """What JSON holds in the place of a value that it has no form for."""
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value) if field.init}
    if isinstance(value, np.ndarray | bytes):
        name = str(len(archive.filelist))
        with archive.open(name, "w", force_zip64=True) as member:
            if isinstance(value, bytes):
                member.write(value)
            else:
                np.lib.format.write_array(member, value, allow_pickle=False)
        return name
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"cannot store a {type(value).__name__}")


def _is_union(hint: Any) -> bool:
    return get_origin(hint) in (Union, types.UnionType)


def _is_plain(hint: Any) -> bool:
    """Whether JSON gives values of this type back as they were."""
    return all(map(_is_plain, get_args(hint))) if _is_union(hint) else hint in _PLAIN or get_origin(hint) is Literal


@cache
def _field_hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)


def _rebuild(value: Any, hint: Any, archive: zipfile.ZipFile) -> Any:
    hint = getattr(hint, "__value__", hint)  # what a `type` alias stands for
    if value is None or _is_plain(hint):
        return value
    kind, arguments = get_origin(hint) or hint, get_args(hint)
    if _is_union(hint):
        (only,) = (argument for argument in arguments if argument is not type(None))
        return _rebuild(value, only, archive)
    if kind is np.ndarray:
        with archive.open(value) as member:
            return np.lib.format.read_array(member, allow_pickle=False)
    if kind is bytes:
        return archive.read(value)
    if kind in (date, datetime):
        return kind.fromisoformat(value)
    if kind is tuple:
        return _rebuild_tuple(value, arguments, archive)
    if issubclass(kind, Mapping):
        return {key: _rebuild(item, arguments[1], archive) for key, item in value.items()}
    hints = _field_hints(kind)
    return kind(**{name: _rebuild(item, hints[name], archive) for name, item in value.items() if name in hints})


def _rebuild_tuple(items: list[Any], hints: tuple[Any, ...], archive: zipfile.ZipFile) -> tuple[Any, ...]:
    if hints[-1] is Ellipsis:
        if _is_plain(hints[0]):
            return tuple(items)
        hints = hints[:1] * len(items)
    return tuple(_rebuild(item, hint, archive) for item, hint in zip(items, hints, strict=True))
