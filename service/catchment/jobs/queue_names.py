"""The three queues. A job starts in SOLVING or QUICK, and a long run that finds no place moves to LONG."""

from catchment.jobs.job import Job
from catchment.operations.table import OPERATIONS

SOLVING, QUICK, LONG = "solving", "quick", "long"


def first_queue(operation: str) -> str:
    return QUICK if operation in OPERATIONS and OPERATIONS[operation].quick else SOLVING


def queue_of(job: Job) -> str:
    return LONG if job.deferred else first_queue(job.operation)
