"""What a worker process can be asked. Everything that touches users' files happens here, never in the service."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from catchment import inputs, outputs
from catchment.jobs.job import failure
from catchment.jobs.storage import codec
from catchment.jobs.workers.protocol import Message
from catchment.model.notice import InputError, Notice
from catchment.model.progress import OnProgress, Progress, ShouldStop
from catchment.model.report import Report
from catchment.operations.operation import Call, Operation
from catchment.operations.sample import SAMPLE_REGION
from catchment.operations.table import OPERATIONS
from catchment.operations.templates import TEMPLATES
from catchment.planning.search.warm_up import warm_up
from catchment.planning.solve import solve
from catchment.planning.validate import check


@dataclass(frozen=True)
class Supervision:
    progress: OnProgress
    stop: ShouldStop
    allow: Callable[[float], None]


def _warm_up(task: Message, supervision: Supervision) -> Message:
    """A tiny region goes in and out once, so that the first real request has no library to load."""
    region = inputs.read_region(SAMPLE_REGION)
    if task.values["kernels"]:
        warm_up(supervision.progress)
        workbook = outputs.render(solve(region), "xlsx")
        inputs.read_region(inputs.Upload(workbook.content))
    else:
        check(region)
    return Message("ready")


def _operation(task: Message) -> Operation:
    if task.values["operation"] not in OPERATIONS:
        raise failure("newer_release")
    return OPERATIONS[task.values["operation"]]


def _call(operation: Operation, task: Message, supervision: Supervision) -> Call:
    files: dict[str, tuple[inputs.Upload, ...]] = {}
    for file, content in zip(task.values["files"], task.contents, strict=True):
        files[file["field"]] = (*files.get(file["field"], ()), inputs.Upload(content, file["name"]))
    given, own = task.values["parameters"], {column.name for column in operation.parameters}
    parameters = {name: value for name, value in given.items() if name in own}
    overrides = {name: value for name, value in given.items() if name not in own}
    return Call(files, parameters, overrides, supervision.progress, supervision.stop, supervision.allow)


def _run(task: Message, supervision: Supervision) -> Message:
    operation = _operation(task)
    started = time.monotonic()
    supervision.progress(Progress("reading", 0.0))
    result = operation.run(_call(operation, task, supervision))
    task.contents.clear()
    figures = (result.summary.objective_m, result.summary.lower_bound_m) if isinstance(result, Report) else ()
    supervision.progress(Progress("writing", time.monotonic() - started, *figures))
    values: dict[str, Any] = {"status": result.status if isinstance(result, Report) else None, "document": None}
    contents = [codec.encode(result)]
    try:
        document = _document(operation.render(result, task.values["format"]))
    except InputError:  # such as too many rows for a sheet: fetching that format says so, and the others still work
        return Message("done", values, contents)
    return Message("done", values | {"document": document.values}, contents + document.contents)


def _document(rendered: outputs.Rendered) -> Message:
    return Message("document", {"media_type": rendered.media_type, "extension": rendered.extension}, [rendered.content])


def _render(task: Message, supervision: Supervision) -> Message:
    operation = _operation(task)
    try:
        result = codec.decode(task.contents.pop(), operation.result)
    except codec.NewerFormat:
        raise failure("newer_release") from None
    return _document(operation.render(result, task.values["format"]))


def _template(task: Message, supervision: Supervision) -> Message:
    return _document(TEMPLATES[task.values["kind"]](task.values["example"]))


def _problems_sheet(task: Message, supervision: Supervision) -> Message:
    return Message("grids", outputs.problems_grids([Notice(**error) for error in task.values["errors"]], ()))


TASKS: dict[str, Callable[[Message, Supervision], Message]] = {
    "warm_up": _warm_up,
    "run": _run,
    "render": _render,
    "template": _template,
    "problems_sheet": _problems_sheet,
}
