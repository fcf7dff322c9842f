"""Small JSON bodies that the web process reads itself, since they hold no file."""

from flask import Response, request
from pydantic import BaseModel

from catchment.jobs.job import bad_input, failure
from catchment.model.notice import InputError, notice
from catchment.model.phone_survey import Record, parsed


def body(kind: type[Record], most_bytes: int) -> Record:
    if (request.content_length or 0) > most_bytes:
        raise failure("too_large", notice("too_large.body", kilobytes=most_bytes // 2**10))
    try:
        return parsed(kind, request.stream.read(most_bytes))
    except InputError as error:
        raise bad_input(error) from None


def answer(record: BaseModel, status: int = 200) -> Response:
    return Response(record.model_dump_json(), status, mimetype="application/json")
