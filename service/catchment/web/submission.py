"""From an HTTP request to what a job needs. No file is opened here."""

import io
import re
from collections.abc import Iterable, Iterator

from flask import request

from catchment.jobs import logs
from catchment.jobs.job import Attachment, Submission, failure
from catchment.model.language import LANGUAGE
from catchment.model.notice import Notice, notice
from catchment.model.settings import DEFAULT_STYLE
from catchment.operations.operation import Operation
from catchment.operations.parameters import MAIN_FILE
from catchment.web import query
from catchment.web.ownership import person

_OURS = ("format", "filename")
_LISTS = ("levels",)
_JSON_BODY = "request.json"
"""By this name the reader knows that the body was meant as JSON, however little it looks like that."""


def read_submission(operation: Operation, stored: Iterable[Attachment] = ()) -> Submission:
    format = query.choice("format", operation.formats) or operation.formats[0]
    attachments = (*_attachments(), *stored)
    ours = (*_OURS, *(field.name for field in operation.files if field.kept))
    if faults := [*_parameter_faults(operation), *_file_faults(operation, attachments)]:
        raise failure("invalid_input", *faults)
    return Submission(
        operation=operation.name,
        format=format,
        parameters={name: ",".join(dict.fromkeys(values)) for name, values in request.args.lists() if name not in ours},
        attachments=attachments,
        name=next((attachment.name for attachment in attachments if attachment.name not in ("", _JSON_BODY)), ""),
        request_id=logs.request_id.get() or "",
        idempotency_key=request.headers.get("Idempotency-Key", "").strip('" ') or None,
        owner=person(),
    )


def check_parameters(operation: Operation) -> None:
    """For a GET, to which a script may add `_` to get past a cache."""
    if faults := [fault for fault in _parameter_faults(operation) if fault.location != "?_"]:
        raise failure("invalid_input", *faults)


def prefers_async() -> bool:
    preferences = request.headers.get("Prefer", "").lower().split(",")
    return any(preference.partition(";")[0].strip() == "respond-async" for preference in preferences)


def _file_name(given: str | None) -> str:
    """Some browsers send a whole path."""
    return query.printable(re.split(r"[\\/]", given or "")[-1])


def _attachments() -> Iterator[Attachment]:
    """Anything but multipart is a raw body, also when it is labelled as a form, as curl does by default."""
    if request.mimetype != "multipart/form-data":
        if request.content_length or request.is_json:
            name = _file_name(request.args.get("filename")) or (_JSON_BODY if request.is_json else "")
            yield Attachment(MAIN_FILE, name, request.stream)
        return
    for field, file in request.files.items(multi=True):
        chosen = bool(file.filename or file.stream.read(1))  # a browser sends a field with no file chosen too
        if chosen:
            file.stream.seek(0)
            yield Attachment(field or "", _file_name(file.filename), file.stream)
    for field, value in request.form.items(multi=True):
        if value:
            yield Attachment(field or "", "", io.BytesIO(value.encode()))


def _parameter_faults(operation: Operation) -> Iterator[Notice]:
    own = {column.name for column in operation.parameters} | {field.name for field in operation.files if field.kept}
    for name, values in request.args.lists():
        if len(set(values)) > 1 and name not in _LISTS:
            yield query.fault("bad_parameter.twice", name)
        elif not (operation.takes_settings or name in own or name in (*_OURS, LANGUAGE, DEFAULT_STYLE)):
            yield query.fault("bad_parameter.unknown", name, choices=", ".join([*sorted(own), *_OURS, LANGUAGE]))


def _file_faults(operation: Operation, attachments: tuple[Attachment, ...]) -> Iterator[Notice]:
    given = [attachment.field for attachment in attachments]
    known = [field.name for field in operation.files]
    for field in operation.files:
        if field.required and field.name not in given:
            yield notice("missing_file", location=field.name, name=field.name, help=field.help)
        if given.count(field.name) > 1 and not field.many:
            yield notice("bad_field.twice", location=field.name, name=field.name)
    for name in dict.fromkeys(query.printable(name) for name in given if name not in known):
        yield notice("bad_field.unknown", location=name, name=name, choices=", ".join(known))
