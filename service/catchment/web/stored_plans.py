"""Plans that a request names by an id, in the place of a file: kept ones, and those of finished runs."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress

from catchment.jobs.job import Attachment, Failure, Job, failure
from catchment.jobs.node import Node
from catchment.model.report import Report
from catchment.operations.operation import Operation
from catchment.operations.table import OPERATIONS
from catchment.web import query


def checked_id(given: object, refusal: str = "not_found.plan") -> str:
    if not isinstance(given, str) or not re.fullmatch("[0-9a-f]{32}", given):
        raise failure(refusal)
    return given


def run_with_plan(node: Node, job_id: object) -> Job:
    job = node.store.get(checked_id(job_id, "not_found.job"))
    if not job.finished:
        raise failure("not_finished")
    if job.problem or job.operation not in OPERATIONS or OPERATIONS[job.operation].result is not Report:
        raise failure("invalid_input.no_plan")
    return job


def _stored(node: Node, given: str) -> tuple[str, bytes]:
    with suppress(Failure):
        return node.plans.get(checked_id(given)).name, node.plans.result(given)
    try:
        job = run_with_plan(node, given)
    except Failure as found:
        raise failure("not_found.plan") if found.code == "not_found" else found from None
    return job.name.rsplit(".", 1)[0], node.store.result(job.id)


def named_plans(node: Node, operation: Operation) -> Iterator[Attachment]:
    for field in operation.files:
        if field.kept and (given := query.single(field.name)) is not None:
            name, result = _stored(node, given)
            yield Attachment(field.name, name, io.BytesIO(result), stored=True)
