"""What the operator can set for jobs, from the environment."""

import math
import os
from dataclasses import dataclass, field

from catchment.model.notice import text


class CannotStart(Exception):
    """The service is set up wrongly. The message says how to mend that."""


@dataclass(frozen=True)
class Config:
    """`grace_s` is what a job may take beyond its time limit, for reading and writing."""

    workers: int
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
            max_queue=math.ceil(_positive("CATCHMENT_MAX_QUEUE", cls.max_queue)),
            keep_days=_positive("CATCHMENT_KEEP_DAYS", cls.keep_days),
            job_memory_mb=math.ceil(_positive("CATCHMENT_JOB_MEMORY_MB", cls.job_memory_mb)),
            grace_s=_positive("CATCHMENT_GRACE_S", cls.grace_s),
            database_url=os.environ.get("CATCHMENT_DATABASE_URL") or None,
            keyed=bool(os.environ.get("CATCHMENT_API_KEY", "").strip()),
        )


def _positive(name: str, default: float) -> float:
    try:
        value = float(os.environ.get(name) or default)
    except ValueError:
        value = math.nan
    if not 0 < value <= 1e6:
        raise CannotStart(text("start.not_positive", name=name, default=default))
    return value
