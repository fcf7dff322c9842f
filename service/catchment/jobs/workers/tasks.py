"""What a worker process can be asked. Everything that touches users' files happens here, never in the service."""

import time
from collections.abc import Callable
from typing import Any

from catchment import inputs, outputs
from catchment.jobs.job import Failure, failure
from catchment.jobs.storage import codec
from catchment.jobs.workers.protocol import Message
from catchment.model.notice import InputError
from catchment.model.progress import Progress
from catchment.model.rendered import Rendered
from catchment.model.report import Report
from catchment.operations.call import Callbacks
from catchment.operations.operation import Operation
from catchment.operations.sample import SAMPLE_REGION
from catchment.operations.table import OPERATIONS
from catchment.planning.search.warm_up import warm_up
from catchment.planning.solve import solve
from catchment.planning.validate import check


def _warm_up(task: Message, callbacks: Callbacks) -> Message:
    """A tiny region goes in and out once, so that the first real request has no library to load."""
    region = inputs.read_region(SAMPLE_REGION)
    if task.values["kernels"]:
        warm_up(callbacks.progress)
        workbook = outputs.render(solve(region), "xlsx")
        inputs.read_region(inputs.Upload(workbook.content))
    else:
        check(region)
    return Message("ready")


def _operation(task: Message) -> Operation:
    if task.values["operation"] not in OPERATIONS:
        raise failure("newer_release")
    return OPERATIONS[task.values["operation"]]


def _decoded(stored: bytes, kind: type) -> object:
    try:
        return codec.decode(stored, kind)
    except codec.NewerFormat:
        raise failure("newer_release") from None


def _as_workbook(stored: bytes, name: str) -> inputs.Upload:
    """A stored plan is read as its result workbook would be, so that it makes no difference which of them is sent."""
    return inputs.Upload(outputs.render(_decoded(stored, Report), "xlsx").content, f"{name}.xlsx")


def _result(task: Message, callbacks: Callbacks) -> object:
    """Of the query, what is not the operation's own parameter is a setting."""
    operation = _operation(task)
    files: dict[str, list[inputs.Upload]] = {}
    for file, content in zip(task.values["files"], task.contents, strict=True):
        upload = _as_workbook(content, file["name"]) if file.get("stored") else inputs.Upload(content, file["name"])
        files.setdefault(file["field"], []).append(upload)
    given, own = task.values["parameters"], {parameter.name for parameter in operation.parameters}
    overrides = {name: value for name, value in given.items() if name not in own}
    return operation.run(operation.call(files, given, overrides, callbacks))


def _run(task: Message, callbacks: Callbacks) -> Message:
    started = time.monotonic()
    callbacks.progress(Progress("reading", 0.0))
    result = _result(task, callbacks)
    task.contents.clear()
    figures = (result.summary.objective_m, result.summary.lower_bound_m) if isinstance(result, Report) else ()
    callbacks.progress(Progress("writing", time.monotonic() - started, *figures))
    values: dict[str, Any] = {"status": result.status if isinstance(result, Report) else None, "document": None}
    contents = [codec.encode(result)]
    try:
        document = _document(outputs.render(result, task.values["format"]))
    except InputError:  # such as too many rows for a sheet: fetching that format says so, and the others still work
        return Message("done", values, contents)
    return Message("done", values | {"document": document.values}, contents + document.contents)


def _document(rendered: Rendered) -> Message:
    return Message("document", {"media_type": rendered.media_type, "extension": rendered.extension}, [rendered.content])


def _render(task: Message, callbacks: Callbacks) -> Message:
    result = _decoded(task.contents.pop(), _operation(task).result)
    return _document(outputs.render(result, task.values["format"]))


def _answer_at_once(task: Message, callbacks: Callbacks) -> Message:
    return _document(outputs.render(_result(task, callbacks), task.values["format"]))


def _render_errors(task: Message, callbacks: Callbacks) -> Message:
    return _document(outputs.render(InputError(Failure.from_dict(task.values).errors), task.values["format"]))


TASKS: dict[str, Callable[[Message, Callbacks], Message]] = {
    "warm_up": _warm_up,
    "run": _run,
    "render": _render,
    "answer_at_once": _answer_at_once,
    "render_errors": _render_errors,
}
