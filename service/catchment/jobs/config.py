"""What the operator can set for jobs, from the environment."""

import math
import os
from dataclasses import dataclass, field

from catchment.model.notice import text

MAX_WORKERS = 64


class CannotStart(Exception):
    """The service is set up wrongly. The message says how to mend that."""


@dataclass(frozen=True)
class Config:
    """`grace_s` is what a job may take beyond its time limit, for reading and writing.

    Long runs get at most `workers` places, which leaves `spare_workers` for the others. A run is long if it is
    thorough, or once it has taken `long_run_s`.
    """

    workers: int
    spare_workers: int = 1
    long_run_s: float = 20
    max_queue: int = 100
    keep_days: float = 7
    job_memory_mb: int = 8192
    grace_s: float = 600
    database_url: str | None = field(default=None, repr=False)
    keyed: bool = False

    @classmethod
    def from_environment(cls, workers: int) -> "Config":
        return cls(
            workers=workers,
            spare_workers=_count("CATCHMENT_SPARE_WORKERS", cls.spare_workers) if workers else 0,
            long_run_s=_positive("CATCHMENT_LONG_RUN_S", cls.long_run_s),
            max_queue=math.ceil(_positive("CATCHMENT_MAX_QUEUE", cls.max_queue)),
            keep_days=_positive("CATCHMENT_KEEP_DAYS", cls.keep_days),
            job_memory_mb=math.ceil(_positive("CATCHMENT_JOB_MEMORY_MB", cls.job_memory_mb)),
            grace_s=_positive("CATCHMENT_GRACE_S", cls.grace_s),
            database_url=os.environ.get("CATCHMENT_DATABASE_URL") or None,
            keyed=bool(os.environ.get("CATCHMENT_API_KEY", "").strip()),
        )


def _count(name: str, default: int) -> int:
    typed = (os.environ.get(name) or str(default)).strip()
    if typed not in map(str, range(MAX_WORKERS + 1)):
        raise CannotStart(text("start.not_a_count", name=name, most=MAX_WORKERS, default=default))
    return int(typed)


def _positive(name: str, default: float) -> float:
    try:
        value = float(os.environ.get(name) or default)
    except ValueError:
        value = math.nan
    if not 0 < value <= 1e6:
        raise CannotStart(text("start.not_positive", name=name, default=default))
    return value
