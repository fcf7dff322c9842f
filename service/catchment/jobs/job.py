"""A job as the store keeps it, and the reasons why a request or a job can fail."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import IO, Any

from catchment.model.catalogue import DEFAULT_LANGUAGE, active_language
from catchment.model.language import LANGUAGE, language_named
from catchment.model.notice import InputError, Notice, TooLarge, text
from catchment.model.progress import Progress

STATES = ("queued", "running", "done", "failed")
UNFINISHED = STATES[:2]
DAY_S = 86_400


class Failure(Exception):
    """Why there is no result. `code` is stable, and `detail` tells the user what to do next."""

    def __init__(self, code: str, detail: str, errors: Iterable[Notice] = (), language: str | None = None) -> None:
        super().__init__(code)
        self.code, self.detail, self.errors = code, detail, tuple(errors)
        self.language = language or active_language()

    def as_dict(self) -> dict[str, Any]:
        errors = [{name: v for name, v in vars(e).items() if v or name != "question"} for e in self.errors]
        return {"code": self.code, "detail": self.detail, "errors": errors, "language": self.language}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Failure":
        errors = (Notice(**error) for error in stored["errors"])
        return cls(stored["code"], stored["detail"], errors, stored.get("language", DEFAULT_LANGUAGE))


def failure(key: str, /, *errors: Notice, **values: object) -> Failure:
    """A failure worded by `problem.<key>`, where a key is a code or `code.variant`."""
    return Failure(key.partition(".")[0], text(f"problem.{key}", **values), errors)


def bad_input(error: InputError) -> Failure:
    if isinstance(error, TooLarge):
        return failure("too_large", *error.errors)
    if any(found.code == "invalid_json" for found in error.errors):
        return failure("invalid_json", *error.errors)
    if any(found.code == "download_failed" for found in error.errors):
        return failure("download_failed", *error.errors)
    return failure("invalid_input", *error.errors)


@dataclass(frozen=True)
class Attachment:
    """An uploaded file, not yet read. With `stored`, it is a plan as the store holds it."""

    field: str
    name: str
    stream: IO[bytes]
    stored: bool = False


@dataclass(frozen=True)
class Submission:
    """A request to run an operation. `name` is only for the list of past runs."""

    operation: str
    format: str
    parameters: Mapping[str, str]
    attachments: tuple[Attachment, ...]
    name: str
    request_id: str
    idempotency_key: str | None = None
    owner: str | None = None

    def task(self) -> dict[str, Any]:
        """What a worker needs to know beside the files' contents."""
        files = [
            {"field": file.field, "name": file.name} | ({"stored": True} if file.stored else {})
            for file in self.attachments
        ]
        return {"operation": self.operation, "format": self.format, "parameters": self.parameters, "files": files}


@dataclass(frozen=True)
class Job:
    """Times are in seconds since 1970. `status` is that of the plan, if the result is one.

    `keep_days` is what the service that accepted it promised. A `deferred` job has moved to the queue of long runs.
    """

    id: str
    operation: str
    name: str
    task: Mapping[str, Any]
    request_id: str
    state: str
    created_at: float
    started_at: float | None
    finished_at: float | None
    attempts: int
    stop_requested: bool
    progress: Progress | None
    status: str | None
    problem: Failure | None
    keep_days: float | None
    deferred: bool
    owner: str | None = None
    """The holder of the personal key that it was started with, if any."""

    @property
    def language(self) -> str | None:
        """The one that it was asked for in, if any."""
        return language_named(self.task.get("parameters", {}).get(LANGUAGE))

    @property
    def expires_at(self) -> float | None:
        return self.finished_at + self.keep_days * DAY_S if self.finished_at and self.keep_days else None

    @property
    def finished(self) -> bool:
        return self.state not in UNFINISHED
